/* Destroyed or suspended, before the wake or just after it: the next waiter gets the one unit. */
// flags: --ticks 200
#include "kinds.h"

static void check(enum kind kind, int32u_t (*take_away)(eos_tcb_t *), int after_the_wake) {
    set_up(kind, FIFO);
    eos_tcb_t *a = start(0, waits, "a", 20);
    start(1, waits, "b", 20);
    if (after_the_wake) give();
    take_away(a);
    if (!after_the_wake) give();
    eos_sleep(1);
    CHECK_NOTES("b");
    if (kind != MUTEX && kind != CONDITION) CHECK_EQUAL(take(NO_WAIT), 0);
    eos_destroy_task(a);
}

TASK(tester) {
    for (enum kind kind = SEMAPHORE; kind <= EVENT; kind++) {
        check(kind, eos_destroy_task, 0);
        check(kind, eos_suspend_task, 0);
        if (kind == CONDITION) continue; /* A notify is no unit to be taken. */
        check(kind, eos_destroy_task, 1);
        check(kind, eos_suspend_task, 1);
    }
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 10);
}
