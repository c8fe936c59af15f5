/* Itself included, and those that are due on the same tick. */
#include "../check.h"

static eos_alarm_t first, cancelled, postponed, last;

ALARM(rings) { note(arg); }

ALARM(repeats) {
    note("again ");
    if (now() < 4) eos_set_alarm(eos_get_system_timer(), &first, 1, repeats, NULL);
}

ALARM(meddles) {
    eos_set_alarm(eos_get_system_timer(), &cancelled, 0, NULL, NULL);
    eos_set_alarm(eos_get_system_timer(), &postponed, 32, rings, "postponed ");
    repeats(NULL);
}

TASK(tester) {
    eos_sleep(33);
    CHECK_NOTES("again last again again ");
    eos_sleep(1);
    CHECK_NOTES("postponed ");
    pass();
}

void eos_user_main(void) {
    eos_set_alarm(eos_get_system_timer(), &first, 2, meddles, NULL);
    eos_set_alarm(eos_get_system_timer(), &cancelled, 2, rings, "cancelled ");
    eos_set_alarm(eos_get_system_timer(), &postponed, 2, rings, "early ");
    eos_set_alarm(eos_get_system_timer(), &last, 2, rings, "last ");
    spawn(tester, NULL, 10);
}
