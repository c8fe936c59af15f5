/* Nothing has been written at the stack's end, but the stack pointer lies past it. */
// case: eos_schedule()
// case: eos_lock_scheduler(), eos_schedule()
// case: eos_sleep(1)
// case: eos_acquire_semaphore(&empty, FOREVER)
// case: eos_lock_mutex(&held, 1), eos_lock_mutex(&held, 1)
// case: eos_suspend_task(&tcb)
// case: eos_destroy_task(&tcb)
// case: eos_exit(0)
// case: __builtin_trap()
// status: 1
// prints: eos: error: stack overflow: greedy (tcb) has outgrown its stack of 1024 bytes\n
// never: went on
#include "../check.h"

static eos_tcb_t tcb;
static char memory[4096];
static eos_semaphore_t empty;
static eos_mutex_t held;

TASK(greedy) {
    char untouched[2048];
    __asm__ volatile("" : : "r"(untouched));
    CASE;
    printf("went on\n");
}

void eos_user_main(void) {
    eos_init_semaphore(&empty, 0, FIFO);
    eos_init_mutex(&held);
    eos_create_task(&tcb, memory + 3072, 1024, greedy, NULL, 10);
}
