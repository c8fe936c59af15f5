/* However long main takes, tasks start at the beginning of tick 0. */
#include "../pc.h"

TASK(first) {
    long long began = nanoseconds();
    CHECK_NOTES("main ");
    CHECK_EQUAL(now(), 0);
    spin_until(1);
    CHECK(nanoseconds() - began > 9900000);
    pass();
}

void eos_user_main(void) {
    CHECK_EQUAL(eos_get_current_task(), NULL);
    spawn(first, NULL, 0);
    eos_schedule();
    eos_enable_interrupt();
    eos_restore_scheduler(UNLOCKED);
    for (long long began = nanoseconds(); nanoseconds() - began < 25000000;) {}
    note("main ");
}
