#include "../check.h"

TASK(ends) { note("ran "); }

TASK(tester) {
    eos_tcb_t *task = spawn(ends, NULL, 10);
    eos_suspend_task(task);
    eos_resume_task(task);
    eos_change_priority(task, 5);
    eos_set_period(task, 1);
    eos_destroy_task(task);
    eos_sleep(3);
    CHECK_NOTES("ran ");
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 20);
}
