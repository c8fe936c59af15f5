/* So do alarms, whatever sets them off. */
#include "../pc.h"

static eos_tcb_t task;
static char stack[1024];
static eos_counter_t counter;
static eos_alarm_t alarm;

static void check(const char *name) {
    volatile char larger_than_the_tasks_stack[8192];
    for (int i = 0; i < 8192; i++) larger_than_the_tasks_stack[i] = 1;
    CHECK((unsigned)(larger_than_the_tasks_stack + 8191 - stack) >= sizeof stack);
    CHECK(!interrupts_are_on());
    eos_enable_interrupt();
    CHECK_EQUAL(eos_disable_interrupt(), 0);
    note(name);
}

HANDLER(handles) { check("handler "); }
ALARM(on_a_counter) { check("counter "); }

ALARM(on_the_timer) {
    CHECK_EQUAL(eos_get_irq(), IRQ_INTERVAL_TIMER0);
    check("timer ");
}

TASK(tester) {
    RAISE(5);
    eos_set_alarm(&counter, &alarm, 1, on_a_counter, NULL);
    eos_trigger_counter(&counter);
    eos_set_alarm(eos_get_system_timer(), &alarm, 1, on_the_timer, NULL);
    spin_until(now() + 2);
    CHECK_NOTES("handler counter timer ");
    pass();
}

void eos_user_main(void) {
    eos_init_counter(&counter, 0);
    eos_set_interrupt_handler(5, handles, NULL);
    eos_create_task(&task, stack, sizeof stack, tester, NULL, 10);
}
