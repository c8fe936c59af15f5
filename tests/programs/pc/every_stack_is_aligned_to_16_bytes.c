/* In main, tasks, handlers and alarms, whatever memory a task is given. */
#include "../check.h"

static eos_tcb_t task;
static char stack[4096];
static eos_counter_t counter;
static eos_alarm_t alarm;
static unsigned checked;

TASK(checks) {
    _Alignas(16) char local;
    /* The compiler takes the alignment on trust, and must not work this out. */
    volatile uintptr_t address = (uintptr_t)&local;
    CHECK_EQUAL(address % 16, 0);
    checked++;
}

HANDLER(handles) {
    checks(NULL);
    eos_set_alarm(&counter, &alarm, 1, checks, NULL);
    eos_trigger_counter(&counter);
}

TASK(tester) {
    for (int i = 0; i < 16; i++) eos_create_task(&task, stack + i, 4000 + 2 * i, checks, NULL, 5);
    RAISE(5);
    __asm__ volatile("push %eax; int $0x25; pop %eax");
    eos_set_alarm(&counter, &alarm, 1, checks, NULL);
    eos_trigger_counter(&counter);
    eos_set_alarm(eos_get_system_timer(), &alarm, 1, checks, NULL);
    eos_sleep(1);
    CHECK_EQUAL(checked, 1 + 16 + 4 + 2);
    pass();
}

void eos_user_main(void) {
    checks(NULL);
    eos_init_counter(&counter, 0);
    eos_set_interrupt_handler(5, handles, NULL);
    spawn(tester, NULL, 10);
}
