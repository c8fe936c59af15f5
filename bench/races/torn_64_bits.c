/* A torn 64-bit value: an alarm carries into the high half between a task's reads of the two. */
#include "tasks.h"

static eos_alarm_t alarm;
static unsigned long long microseconds = 0xFFFFFFFF - 15000;

TASK(on_tick) {
    microseconds += 10000;
    eos_set_alarm(eos_get_system_timer(), &alarm, 1, on_tick, NULL);
}

static unsigned long long read_clock(void) {
#ifdef FIXED
    int32u_t were_on = eos_disable_interrupt();
#endif
    unsigned long long now = microseconds;
#ifdef FIXED
    eos_restore_interrupt(were_on);
#endif
    return now;
}

TASK(stopwatch) {
    unsigned long long began = read_clock(), now;
    do {
        eos_schedule();
        now = read_clock();
        assert(now - began < 0x80000000);
    } while (now < 0x100000000);
    eos_exit(0);
}

void eos_user_main(void) {
    eos_set_alarm(eos_get_system_timer(), &alarm, 1, on_tick, NULL);
    spawn(stopwatch, 0, NORMAL);
}
