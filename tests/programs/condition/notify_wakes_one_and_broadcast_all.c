/* Equals wake in arrival order. Neither call is remembered, nor wakes a task that waits anew. */
// case: FIFO
// case: PRIORITY
#include "../check.h"

static eos_semaphore_t lock;
static eos_condition_t condition;

TASK(waits) {
    for (;;) {
        eos_acquire_semaphore(&lock, FOREVER);
        eos_wait_condition(&condition, &lock);
        note(arg);
        eos_release_semaphore(&lock);
    }
}

HANDLER(broadcasts) { eos_broadcast_condition(&condition); }

TASK(tester) {
    eos_notify_condition(&condition);
    eos_broadcast_condition(&condition);
    spawn(waits, "a", 10);
    spawn(waits, "b", 10);
    spawn(waits, "c", 10);
    CHECK_NOTES("");
    eos_broadcast_condition(&condition);
    CHECK_NOTES("abc");
    eos_notify_condition(&condition);
    CHECK_NOTES("a");
    RAISE(5);
    CHECK_NOTES("bca");
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&lock, 1, FIFO);
    eos_init_condition(&condition, CASE);
    eos_set_interrupt_handler(5, broadcasts, NULL);
    spawn(tester, NULL, 20);
}
