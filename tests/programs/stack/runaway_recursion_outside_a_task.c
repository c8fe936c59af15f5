// case: recurse(0) => main has outgrown
// case: RAISE(5) => a handler has outgrown ... line 5
// case: eos_set_alarm(eos_get_system_timer(), &alarm, 1, rings, NULL) => a handler has outgrown ... the timer's interrupt
// status: 1
// prints: eos: error: stack overflow: ... recurse.h:
#include "recurse.h"

eos_alarm_t alarm;

HANDLER(handles) { recurse(0); }
UNUSED ALARM(rings) { recurse(0); }

void eos_user_main(void) {
    eos_set_interrupt_handler(5, handles, NULL);
    CASE;
}
