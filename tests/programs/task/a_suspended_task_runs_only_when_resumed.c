/* Suspensions are not counted, and resuming a task that is not suspended changes nothing. */
#include "../check.h"

TASK(notes_its_name) { note(arg); }

TASK(sleeps) {
    eos_sleep(4);
    note("slept ");
}

TASK(tester) {
    eos_tcb_t *sleeper = spawn(sleeps, NULL, 10), *a = spawn(notes_its_name, "a", 30);
    eos_tcb_t *b = spawn(notes_its_name, "b", 30);
    spawn(notes_its_name, "c", 30);
    CHECK_EQUAL(eos_resume_task(sleeper), 0);
    eos_resume_task(a);
    eos_resume_task(b);
    CHECK_EQUAL(eos_suspend_task(a), 0);
    eos_suspend_task(a);
    eos_sleep(2);
    CHECK_NOTES("bc");
    eos_resume_task(a);
    eos_sleep(2);
    CHECK_NOTES("aslept ");
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 20);
}
