/* Interrupts off: tasks share a 64-bit count with an alarm's handler. */
#include "../tasks.h"

enum { ROUNDS = 5 };

static eos_alarm_t alarm;
static eos_semaphore_t finished;
static long long total = 0xFFFFFFFA;

TASK(on_alarm) {
    total++;
    if ((int)arg < ROUNDS) eos_set_alarm(eos_get_system_timer(), &alarm, 1, on_alarm, (void *)((int)arg + 1));
    else eos_release_semaphore(&finished);
}

TASK(adder) {
    for (int i = 0; i < ROUNDS; i++) {
        int32u_t were_on = eos_disable_interrupt();
        total++;
        eos_restore_interrupt(were_on);
    }
}

TASK(auditor) {
    eos_acquire_semaphore(&finished, FOREVER);
    assert(total == 0xFFFFFFFALL + 3 * ROUNDS);
}

void eos_user_main(void) {
    eos_init_semaphore(&finished, 0, FIFO);
    eos_set_alarm(eos_get_system_timer(), &alarm, 1, on_alarm, (void *)1);
    spawn(adder, 0, NORMAL);
    spawn(adder, 0, NORMAL);
    spawn(auditor, 0, LAST);
}
