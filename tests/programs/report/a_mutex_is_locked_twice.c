// status: 1
// prints: eos: error: deadlock: culprit (tcb1) locks the mutex door, which it already holds\n ... at @again\n
#include "culprit.h"

static eos_mutex_t door;

TASK(culprit) {
    eos_init_mutex(&door);
    eos_lock_mutex(&door, FOREVER);
    eos_lock_mutex(&door, FOREVER); // @again
}
