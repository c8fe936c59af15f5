/* The list of tasks leads through a control block that has been written over. */
// status: 1
// prints: eos: error: deadlock ... \neos: error: then, while reporting that: page fault
#include "culprit.h"

static eos_mutex_t door;

TASK(sleeps) { eos_sleep(0); }

TASK(culprit) {
    memset(spawn(sleeps, NULL, 1), 0xA5, sizeof(eos_tcb_t));
    eos_init_mutex(&door);
    eos_lock_mutex(&door, FOREVER);
    eos_lock_mutex(&door, FOREVER);
}
