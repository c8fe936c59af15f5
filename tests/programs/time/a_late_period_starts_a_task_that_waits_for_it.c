#include "../check.h"

TASK(blinker) {
    eos_sleep(0);
    CHECK_EQUAL(now(), 8);
    eos_sleep(0);
    CHECK_EQUAL(now(), 13);
    CHECK_EQUAL(eos_get_overruns(eos_get_current_task()), 0);
    pass();
}

TASK(boss) {
    eos_tcb_t *task = spawn(blinker, 0, 10);
    eos_sleep(3);
    eos_set_period(task, 5);
}

void eos_user_main(void) { spawn(boss, 0, 20); }
