/* The stack above it is zero, whatever the memory held and however the program is compiled. */
// flags: --ticks 35
// cflags: -O0
// cflags: -O2
// cflags: -Os
// prints: received xy\n
// prints: received xy\n
// prints: received xy\n
// prints: received xy\n
#include <core/eos.h>
#include <string.h>

static eos_tcb_t tcb1, tcb2;
static int8u_t stack1[8096], stack2[8096], queue[10];
static eos_mqueue_t mq;

static void receiver_task(void *arg) {
    int8u_t data[2];
    while (1) {
        PRINT("receiving\n");
        eos_receive_message(&mq, data, 0);
        PRINT("received %s\n", data);
        eos_sleep(0);
    }
}

static void sender_task(void *arg) {
    for (int i = 0; i < 4; i++) eos_send_message(&mq, "xy", 0);
}

void eos_user_main() {
    memset(stack1, '#', sizeof stack1);
    eos_create_task(&tcb1, stack1, 8096, receiver_task, NULL, 10);
    eos_create_task(&tcb2, stack2, 8096, sender_task, NULL, 50);
    eos_set_period(&tcb1, 10);
    eos_init_mqueue(&mq, queue, 5, 2, FIFO);
}
