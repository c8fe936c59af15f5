// status: 1
// prints: eos: error: cannot read input in a handler or an alarm ... in getchar, called at @call
#include <stdio.h>

#include "../check.h"

ALARM(reads) {
    getchar(); // @call
}

void eos_user_main(void) {
    static eos_alarm_t alarm;
    eos_set_alarm(eos_get_system_timer(), &alarm, 1, reads, NULL);
}
