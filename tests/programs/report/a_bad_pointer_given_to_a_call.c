/* The fault is in the kernel or the C library, but the line to show is the program's. */
// case: eos_send_message(&queue, null, FOREVER) => a read of
// case: eos_send_message(&queue, "abc", FOREVER), eos_receive_message(&queue, null, FOREVER) => a write to
// case: strcpy(null, "abc") => a write to
// case: printf("%s", null + 8) => a read of
// status: 1
// prints: eos: error: page fault: ... null pointer ... @call ... in culprit (tcb1)\n
#include "culprit.h"

static eos_mqueue_t queue;
static char ring[4], *volatile null;

/* Leaves its return addresses on the stack. */
static __attribute__((noinline)) void prepare(void) {
    eos_init_mqueue(&queue, ring, 1, 4, FIFO);
    PRINT("ready\n");
}

TASK(culprit) {
    prepare();
    CASE; // @call
}
