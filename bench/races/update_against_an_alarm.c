/* One unlocked update against an alarm: the scheduler lock does not keep a handler out. */
#include "tasks.h"

enum { STARTED = 1, TIMED_OUT = 2 };

static eos_alarm_t alarm;
static eos_semaphore_t rang;
static int status;

TASK(on_timeout) {
    status |= TIMED_OUT;
    eos_release_semaphore(&rang);
}

TASK(starter) {
    eos_set_alarm(eos_get_system_timer(), &alarm, 3, on_timeout, NULL);
#ifdef FIXED
    int32u_t were_on = eos_disable_interrupt();
    status |= STARTED;
    eos_restore_interrupt(were_on);
#else
    int8u_t state = eos_lock_scheduler();
    status |= STARTED;
    eos_restore_scheduler(state);
#endif
    eos_acquire_semaphore(&rang, FOREVER);
    assert(status == (STARTED | TIMED_OUT));
}

void eos_user_main(void) {
    eos_init_semaphore(&rang, 0, FIFO);
    spawn(starter, 0, NORMAL);
}
