// case: divides(NULL) => during tick 0, in main\n
// case: spawn(raises, NULL, 1) => in the handler of line 5, which interrupted raises
// case: eos_set_alarm(eos_get_system_timer(), &alarm, 3, divides, NULL) => during tick 3, in the timer's interrupt\n
// status: 1
// prints: eos: error: divide error\n ... at @fault, in
#include "../check.h"

static volatile int zero;
eos_alarm_t alarm;

ALARM(divides) {
    zero = 7 / zero; // @fault
}

HANDLER(handles) { divides(NULL); }
UNUSED TASK(raises) { RAISE(5); }

void eos_user_main(void) {
    eos_set_interrupt_handler(5, handles, NULL);
    CASE;
}
