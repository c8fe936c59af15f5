/* Whether it returned or was destroyed, and by whom, nothing of its old life is left. */
#include "../check.h"

static eos_tcb_t task;
static char stack[4096];

static void begin(void) {
    CHECK_EQUAL(eos_get_period(&task), 0);
    CHECK_EQUAL(eos_get_overruns(&task), 0);
    CHECK_EQUAL(eos_get_priority(&task), 10);
    eos_set_period(&task, 1);
    eos_change_priority(&task, 9);
    spin_until(now() + 1);
    eos_sleep(0);
    note("began ");
}

TASK(returns) { begin(); }

TASK(destroys_itself) {
    begin();
    eos_destroy_task(&task);
    note("survived ");
}

TASK(sleeps) {
    begin();
    eos_sleep(2);
    note("survived ");
}

HANDLER(replaces) {
    eos_destroy_task(&task);
    eos_create_task(&task, stack, sizeof stack, returns, NULL, 10);
}

TASK(is_replaced) {
    RAISE(5);
    note("survived ");
}

TASK(tester) {
    void (*entries[])(void *) = {returns, destroys_itself, is_replaced, sleeps};
    for (int i = 0; i < 4; i++) {
        eos_create_task(&task, stack, sizeof stack, entries[i], NULL, 10);
        CHECK_NOTES("began ");
    }
    CHECK_EQUAL(eos_destroy_task(&task), 0);
    eos_create_task(&task, stack, sizeof stack, returns, NULL, 10);
    eos_sleep(5);
    CHECK_NOTES("began ");
    pass();
}

void eos_user_main(void) {
    eos_set_interrupt_handler(5, replaces, NULL);
    spawn(tester, NULL, 20);
}
