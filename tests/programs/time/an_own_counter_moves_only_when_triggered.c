/* By main, a task, a handler or an alarm. */
#include "../check.h"

static eos_counter_t counter;
static eos_alarm_t alarm, driver;

ALARM(rings) { note("rang "); }
ALARM(drives) { eos_trigger_counter(&counter); }
HANDLER(triggers) { eos_trigger_counter(&counter); }

TASK(tester) {
    eos_sleep(10);
    CHECK_EQUAL(counter.tick, 0xFFFFFFFF);
    RAISE(5);
    eos_set_alarm(eos_get_system_timer(), &driver, 1, drives, NULL);
    eos_sleep(1);
    CHECK_EQUAL(counter.tick, 1);
    CHECK_NOTES("");
    eos_trigger_counter(&counter);
    CHECK_NOTES("rang ");
    CHECK_EQUAL(now(), 11);
    pass();
}

void eos_user_main(void) {
    memset(&counter, 0xA5, sizeof counter);
    eos_init_counter(&counter, 0xFFFFFFFE);
    eos_set_alarm(&counter, &alarm, 4, rings, NULL);
    eos_trigger_counter(&counter);
    eos_set_interrupt_handler(5, triggers, NULL);
    spawn(tester, NULL, 10);
}
