#include "../check.h"

TASK(ends) {
    eos_lock_scheduler();
    eos_disable_interrupt();
}

TASK(tester) {
    CHECK_EQUAL(eos_get_scheduler_lock(), UNLOCKED);
    eos_sleep(1);
    pass();
}

void eos_user_main(void) {
    spawn(ends, NULL, 10);
    spawn(tester, NULL, 20);
}
