/* It takes what has come meanwhile, or else waits on to its original deadline. */
// flags: --ticks 200
#include "kinds.h"

TASK(waits_for_6) { note(take(6) ? "took" : "failed"); }

static void suspend_for_2(enum kind kind, int give_meanwhile) {
    set_up(kind, FIFO);
    eos_tcb_t *task = start(0, waits_for_6, NULL, 10);
    eos_suspend_task(task);
    if (give_meanwhile) give();
    eos_sleep(2);
    CHECK_NOTES("");
    eos_resume_task(task);
}

TASK(tester) {
    for (enum kind kind = SEMAPHORE; kind <= EVENT; kind++) {
        if (kind == CONDITION) continue;
        suspend_for_2(kind, 1);
        CHECK_NOTES("took");

        suspend_for_2(kind, 0);
        give();
        CHECK_NOTES("took");

        suspend_for_2(kind, 0);
        eos_sleep(2);
        CHECK_NOTES("");
        eos_sleep(1);
        CHECK_NOTES("failed");
        give();
    }
    /* A condition has nothing to look at. */
    suspend_for_2(CONDITION, 0);
    CHECK_NOTES("took");
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 20);
}
