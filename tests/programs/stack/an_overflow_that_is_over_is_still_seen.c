/* The deep call has returned by the time the task yields, ends or faults. */
// case: eos_schedule()
// case: return
// case: eos_release_semaphore(NULL)
// status: 1
// prints: eos: error: stack overflow: greedy (memory.tcb) has outgrown its stack of 1024 bytes\n
#include "../check.h"

static struct { char below[2048]; eos_tcb_t tcb; char stack[1024]; } memory;

static __attribute__((noinline)) void go_deep(void) {
    char large[2048];
    memset(large, 0x5A, sizeof large);
}

TASK(greedy) {
    go_deep();
    CASE;
    pass();
}

void eos_user_main(void) {
    eos_create_task(&memory.tcb, memory.stack, 1024, greedy, NULL, 10);
}
