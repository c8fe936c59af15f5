/* Zero ticks or no handler only cancels. An alarm may start as garbage, and fires once. */
// flags: --ticks 100
#include "../check.h"

static eos_counter_t own;

ALARM(rings) {
    CHECK_EQUAL(now(), 4);
    note(arg);
}

TASK(tester) {
    eos_counter_t *timer = eos_get_system_timer();
    eos_alarm_t alarms[6];
    memset(alarms, 0xA5, sizeof alarms);
    for (int i = 0; i < 5; i++) eos_set_alarm(timer, &alarms[i], i == 0 ? 6 : 2, rings, "old ");
    eos_set_alarm(timer, &alarms[0], 4, rings, "sooner ");
    eos_set_alarm(timer, &alarms[1], 4, rings, "later ");
    eos_set_alarm(timer, &alarms[2], 0, rings, "zero ");
    eos_set_alarm(timer, &alarms[3], 4, NULL, NULL);
    eos_set_alarm(&own, &alarms[4], 1, rings, "moved ");
    eos_set_alarm(timer, &alarms[5], 0, NULL, NULL);
    eos_sleep(4);
    eos_trigger_counter(&own);
    eos_sleep(70);
    CHECK_NOTES("sooner later moved ");
    pass();
}

void eos_user_main(void) {
    eos_init_counter(&own, 0);
    spawn(tester, NULL, 10);
}
