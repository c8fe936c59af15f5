#include "../check.h"

static eos_mqueue_t queue;
static unsigned ring[65535];

void eos_user_main(void) {
    unsigned number = 0, received;
    eos_init_mqueue(&queue, ring, 65535, sizeof number, FIFO);
    while (eos_send_message(&queue, &number, NO_WAIT)) number++;
    CHECK_EQUAL(number, 65535);
    for (number = 0; eos_receive_message(&queue, &received, NO_WAIT); number++) CHECK_EQUAL(received, number);
    CHECK_EQUAL(number, 65535);
    pass();
}
