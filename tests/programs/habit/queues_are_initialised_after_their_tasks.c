/* And tasks read the count of `getsem`. */
#include "../check.h"

static eos_mqueue_t mq;
static int8u_t queue[10];

TASK(receiver) {
    char message[2];
    CHECK_EQUAL(eos_receive_message(&mq, message, 0), 2);
    eos_sleep(1);
    CHECK_EQUAL((&mq)->getsem.count, 2);
    pass();
}

TASK(sender) {
    for (int i = 0; i < 3; i++) eos_send_message(&mq, "xy", 0);
}

void eos_user_main(void) {
    spawn(receiver, NULL, 0);
    spawn(sender, NULL, 10);
    eos_init_mqueue(&mq, queue, 5, 2, FIFO);
}
