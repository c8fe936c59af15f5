#include "../check.h"

TASK(notes_its_name) { note(arg); }

TASK(tester) {
    eos_tcb_t *a = spawn(notes_its_name, "a", 20), *d = spawn(notes_its_name, "d", 50);
    eos_tcb_t *suspended = spawn(notes_its_name, "s", 60);
    spawn(notes_its_name, "b", 30);
    spawn(notes_its_name, "c", 40);
    eos_change_priority(a, 40);
    eos_change_priority(d, 25);
    eos_suspend_task(suspended);
    eos_change_priority(suspended, 0);
    CHECK_EQUAL(eos_get_priority(a), 40);
    eos_sleep(1);
    CHECK_NOTES("dbca");
    eos_resume_task(suspended);
    CHECK_NOTES("s");
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 10);
}
