/* A task that works for most of its period does not drift, also when ticks preempt it. */
#include "../check.h"

TASK(interferes) {
    for (;;) eos_sleep(1);
}

TASK(periodic) {
    for (unsigned release = 4; release <= 12; release += 4) {
        spin_until(now() + 3);
        eos_sleep(0);
        CHECK_EQUAL(now(), release);
    }
    CHECK_EQUAL(eos_get_period(eos_get_current_task()), 4);
    CHECK_EQUAL(eos_get_overruns(eos_get_current_task()), 0);
    pass();
}

void eos_user_main(void) {
    spawn(interferes, NULL, 5);
    eos_set_period(spawn(periodic, NULL, 10), 4);
}
