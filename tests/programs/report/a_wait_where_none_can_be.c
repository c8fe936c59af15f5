// case: tries() => in main ... during tick 0, in main\n
// case: RAISE(5) => in a handler ... in the handler of line 5
// case: eos_set_alarm(eos_get_system_timer(), &alarm, 2, rings, NULL) => an alarm ... during tick 2, in the timer's interrupt
// case: spawn(triggers, NULL, 1) => an alarm ... in triggers
// case: spawn(disables, NULL, 1) => with interrupts off ... in disables
// case: spawn(locks, NULL, 1) => with the scheduler locked ... in locks
// status: 1
// prints: eos: error: cannot wait ... empty ... in eos_acquire_semaphore, called at @call\n
#include "../check.h"

eos_semaphore_t empty, full;
eos_counter_t counter;
eos_alarm_t alarm;

static void tries(void) {
    /* It is having to wait that is wrong, and not the timeout. */
    eos_acquire_semaphore(&full, FOREVER);
    eos_acquire_semaphore(&empty, 5); // @call
}

HANDLER(handles) { tries(); }
ALARM(rings) { tries(); }
UNUSED TASK(triggers) { eos_trigger_counter(&counter); }
UNUSED TASK(disables) { eos_disable_interrupt(), tries(); }
UNUSED TASK(locks) { eos_lock_scheduler(), tries(); }

void eos_user_main(void) {
    eos_init_semaphore(&empty, 0, FIFO);
    eos_init_semaphore(&full, 1, FIFO);
    eos_init_counter(&counter, 0);
    eos_set_alarm(&counter, &alarm, 1, rings, NULL);
    eos_set_interrupt_handler(5, handles, NULL);
    CASE;
}
