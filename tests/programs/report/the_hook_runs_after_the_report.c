/* Whatever it does, no task runs again, it runs once, and the run ends as a failure. */
// case: eos_release_semaphore(&semaphore), eos_enable_interrupt(), eos_schedule()
// case: printf("hook: %.1f", half * 3) => hook: 1.5
// case: eos_exit(0)
// case: eos_reboot()
// case: eos_sleep(1) => eos: error: ... hook ... cannot wait
// case: __builtin_trap() => eos: error: ... hook ... invalid opcode
// case: recurse() => eos: error: ... hook ... double fault
// case: eos_destroy_task(&tcb1), eos_create_task(&tcb1, stack1, 4096, waits, NULL, 0)
// status: 1
// prints: eos: error: not initialised ... in culprit (tcb1)\nhook: call 1 with its argument\n
// never: call 2
// never: a task ran
#include "culprit.h"

static eos_semaphore_t semaphore;
volatile double half = 0.5;

UNUSED static void recurse(void) {
    if (half > 0) recurse();
}

TASK(waits) {
    eos_acquire_semaphore(&semaphore, FOREVER);
    printf("a task ran\n");
}

ALARM(hook) {
    static int calls;
    printf("hook: call %d with %s\n", ++calls, (char *)arg);
    CASE;
}

TASK(culprit) {
    eos_init_semaphore(&semaphore, 0, FIFO);
    spawn(waits, NULL, 1);
    eos_set_failure_hook(hook, "its argument");
    eos_resume_task(NULL);
}
