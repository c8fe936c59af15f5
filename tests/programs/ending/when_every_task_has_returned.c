/* A handler on a masked line, an open line with none and an alarm on an own counter keep nothing going. */
// prints: eos: finished during tick 5
// never: sleeps
#include "../check.h"

static eos_counter_t counter;
static eos_alarm_t own, last;

ALARM(rings) {}
HANDLER(handles) {}
TASK(sleeps) { eos_sleep(3); }

void eos_user_main(void) {
    eos_set_interrupt_handler(5, handles, NULL);
    eos_enable_irq_line(6);
    eos_init_counter(&counter, 0);
    eos_set_alarm(&counter, &own, 1, rings, NULL);
    eos_set_alarm(eos_get_system_timer(), &last, 5, rings, NULL);
    spawn(sleeps, NULL, 10);
}
