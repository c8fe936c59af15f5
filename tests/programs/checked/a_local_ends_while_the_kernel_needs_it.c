// flags: --check
// case: eos_tcb_t local; eos_create_task(&local, stack, sizeof stack, waiter, &semaphore, 30) => a live task
// case: char local[1024]; eos_create_task(&task, local, sizeof local, waiter, &semaphore, 30) => the stack of a live task
// case: eos_alarm_t local; eos_set_alarm(eos_get_system_timer(), &local, 5, waiter, NULL) => an alarm that is set
// case: eos_semaphore_t local; eos_init_semaphore(&local, 0, FIFO); spawn(waiter, &local, 10) => an object that tasks wait for
// status: 1
// prints: eos: error: out of scope: helper returns while a local of it is ... a_local_ends_while_the_kernel_needs_it.c: ... in helper\n ... `static`
#include "../report/culprit.h"

UNUSED static eos_tcb_t task;
UNUSED static char stack[4096];
static eos_semaphore_t semaphore;

TASK(waiter) { eos_acquire_semaphore(arg, FOREVER); }

static void helper(void) { CASE; }

TASK(culprit) {
    eos_init_semaphore(&semaphore, 0, FIFO);
    helper();
}
