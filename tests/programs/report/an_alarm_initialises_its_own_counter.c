// status: 1
// prints: eos: error: in use: counter ... in eos_init_counter, called at @call\n
#include "../check.h"

static eos_counter_t counter;

ALARM(reset) {
    eos_init_counter(&counter, 0); // @call
}

void eos_user_main(void) {
    static eos_alarm_t alarm;
    eos_init_counter(&counter, 0);
    eos_set_alarm(&counter, &alarm, 1, reset, NULL);
    eos_trigger_counter(&counter);
}
