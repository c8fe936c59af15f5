/* C promises no such thing, but programs count on it. */
// case: static
// case: auto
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
    eos_tcb_t task;
    eos_mqueue_t queue;
    int ring[16];
    CASE char stack[4096];
    eos_init_mqueue(&queue, ring, 16, sizeof ring[0], FIFO);
    for (int message = 0; message < 16; message++) eos_send_message(&queue, &message, NO_WAIT);
    eos_create_task(&task, stack, sizeof stack, receives, &queue, 10);
}
