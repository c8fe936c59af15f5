/* The alarms of one tick take three ticks. Devices are heard, and those ticks are handled next. */
#include "../pc.h"

static eos_alarm_t alarms[60], next;
static unsigned rung, heard_meanwhile;

HANDLER(hears) {
    answer_clock();
    heard_meanwhile += rung > 0 && rung < 60;
}

ALARM(takes_half_a_millisecond) {
    CHECK_EQUAL(now(), 1);
    for (long long began = nanoseconds(); nanoseconds() - began < 530000;) {}
    rung++;
}

ALARM(follows) {
    CHECK(rung == 60 && now() == 2);
    note("followed ");
}

TASK(tester) {
    eos_sleep(1);
    CHECK_NOTES("followed ");
    CHECK_EQUAL(now(), 4);
    CHECK(heard_meanwhile >= 30);
    pass();
}

void eos_user_main(void) {
    for (int i = 0; i < 60; i++) eos_set_alarm(eos_get_system_timer(), &alarms[i], 1, takes_half_a_millisecond, NULL);
    eos_set_alarm(eos_get_system_timer(), &next, 2, follows, NULL);
    eos_set_interrupt_handler(CLOCK_LINE, hears, NULL);
    eos_enable_irq_line(CLOCK_LINE);
    start_clock();
    spawn(tester, NULL, 0);
}
