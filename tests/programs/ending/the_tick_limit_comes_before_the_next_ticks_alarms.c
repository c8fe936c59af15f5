// flags: --ticks 5 --start 0xFFFFFFFC
// prints: 1 2 3 4 5 \neos: stopped at the tick limit
#include "../check.h"

static eos_alarm_t alarm;
static int rung;

ALARM(rings) {
    printf("%d ", ++rung);
    eos_set_alarm(eos_get_system_timer(), &alarm, 1, rings, NULL);
}

void eos_user_main(void) {
    eos_set_alarm(eos_get_system_timer(), &alarm, 1, rings, NULL);
}
