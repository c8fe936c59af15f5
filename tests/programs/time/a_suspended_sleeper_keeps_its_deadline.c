/* Resumed before it, the task sleeps on. Resumed after it, the task runs then and no sooner. */
#include "../check.h"

TASK(sleeps) {
    eos_sleep(10);
    CHECK_EQUAL(now(), arg);
    note("slept ");
}

TASK(periodic) {
    eos_set_period(eos_get_current_task(), 12);
    eos_sleep(0);
    CHECK_EQUAL(now(), 20);
    eos_sleep(0);
    CHECK_EQUAL(now(), 24);
    CHECK_NOTES("slept slept ");
    pass();
}

TASK(tester) {
    eos_tcb_t *tasks[] = {spawn(sleeps, (void *)10, 10), spawn(sleeps, (void *)20, 10), spawn(periodic, NULL, 10)};
    eos_sleep(2);
    for (int i = 0; i < 3; i++) eos_suspend_task(tasks[i]);
    eos_sleep(3);
    eos_resume_task(tasks[0]);
    eos_sleep(15);
    eos_resume_task(tasks[1]);
    eos_resume_task(tasks[2]);
}

void eos_user_main(void) {
    spawn(tester, NULL, 20);
}
