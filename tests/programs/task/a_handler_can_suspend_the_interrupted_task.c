#include "../check.h"

static eos_tcb_t *victim;

HANDLER(suspends) {
    CHECK_EQUAL(eos_get_current_task(), victim);
    eos_suspend_task(victim);
}

TASK(is_suspended) {
    RAISE(5);
    note("resumed ");
}

TASK(tester) {
    CHECK_NOTES("");
    eos_resume_task(victim);
    CHECK_NOTES("resumed ");
    pass();
}

void eos_user_main(void) {
    eos_set_interrupt_handler(5, suspends, NULL);
    victim = spawn(is_suspended, NULL, 10);
    spawn(tester, NULL, 20);
}
