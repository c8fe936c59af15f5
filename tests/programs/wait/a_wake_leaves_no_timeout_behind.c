// flags: --ticks 100
#include "kinds.h"

TASK(waits_then_sleeps) {
    note(take(3) ? "took " : "failed ");
    eos_sleep(5);
    note("slept ");
}

TASK(tester) {
    for (enum kind kind = SEMAPHORE; kind <= EVENT; kind++) {
        set_up(kind, FIFO);
        start(0, waits_then_sleeps, NULL, 10);
        give();
        eos_sleep(4);
        CHECK_NOTES("took ");
        eos_sleep(1);
        CHECK_NOTES("slept ");
    }
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 20);
}
