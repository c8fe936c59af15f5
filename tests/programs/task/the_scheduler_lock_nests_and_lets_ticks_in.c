#include "../check.h"

TASK(sleeper) {
    eos_sleep(1);
    note("woke ");
}

TASK(tester) {
    CHECK_EQUAL(eos_get_scheduler_lock(), UNLOCKED);
    int8u_t outer = eos_lock_scheduler(), inner = eos_lock_scheduler();
    CHECK_EQUAL(outer, UNLOCKED);
    CHECK_EQUAL(inner, LOCKED);
    spin_until(3);
    eos_restore_scheduler(inner);
    CHECK_EQUAL(eos_get_scheduler_lock(), LOCKED);
    CHECK_NOTES("");
    eos_restore_scheduler(outer);
    CHECK_EQUAL(eos_get_scheduler_lock(), UNLOCKED);
    CHECK_NOTES("woke ");
    pass();
}

void eos_user_main(void) {
    spawn(sleeper, NULL, 10);
    spawn(tester, NULL, 20);
}
