/* Over its own control block or away from it, in no time or across many ticks. */
// cflags: -O0 -Wall -Wextra -Werror
// cflags: -Os -Wall -Wextra -Werror
// flags: --hz 100
// flags: --hz 10000 --ticks 0
// case: eos_tcb_t tcb; char stack[4096]
// case: char stack[4096]; eos_tcb_t tcb
// status: 1
// prints: before\neos: error: stack overflow: runaway (memory.tcb) has outgrown its stack of 4096 bytes\n
#include "recurse.h"

static struct { char below[20000]; CASE; } memory;

TASK(sleeps) {
    for (;;) eos_sleep(1);
}

TASK(runaway) {
    printf("before");
    recurse(10);
}

void eos_user_main(void) {
    spawn(sleeps, NULL, 5);
    spawn(sleeps, NULL, 10);
    eos_create_task(&memory.tcb, memory.stack, 4096, runaway, NULL, 10);
}
