/* A suspended task waits for nothing, so this is no deadlock. */
// prints: eos: finished during tick 2
// prints: \neos:   sleeper (tcb1) is asleep for ever: it awaits its next period, and has none, at @sleep\n
// prints: eos:   waiter (tcb2) is suspended
// never: deadlock
#include "../check.h"

static eos_tcb_t tcb1, tcb2;
static char stack1[4096], stack2[4096];
static eos_semaphore_t semaphore;

TASK(sleeper) {
    eos_sleep(2);
    eos_suspend_task(&tcb2);
    eos_sleep(0); // @sleep
}

TASK(waiter) { eos_acquire_semaphore(&semaphore, FOREVER); }

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 0, FIFO);
    eos_create_task(&tcb1, stack1, sizeof stack1, sleeper, NULL, 10);
    eos_create_task(&tcb2, stack2, sizeof stack2, waiter, NULL, 10);
}
