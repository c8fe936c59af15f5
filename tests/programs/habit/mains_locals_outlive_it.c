/* C promises no such thing, but programs count on it. */
#include "../check.h"

TASK(receives) {
    /* The idle task runs meanwhile, on the stack that main had. */
    eos_sleep(2);
    for (int expected = 0, message; expected < 16; expected++) {
        CHECK(eos_receive_message(arg, &message, NO_WAIT));
        CHECK_EQUAL(message, expected);
    }
    pass();
}

void eos_user_main(void) {
    /* In this order, the ring lies at the top of the frame. */
    struct { eos_tcb_t task; char stack[4096]; eos_mqueue_t queue; int ring[16]; } local;
    eos_init_mqueue(&local.queue, local.ring, 16, sizeof(int), FIFO);
    for (int message = 0; message < 16; message++) eos_send_message(&local.queue, &message, NO_WAIT);
    eos_create_task(&local.task, local.stack, sizeof local.stack, receives, &local.queue, 10);
}
