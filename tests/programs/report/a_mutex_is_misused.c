// case: eos_unlock_mutex(&door), eos_unlock_mutex(&door) => does not hold it: it is free ... called at @call\n
// case: spawn(unlocks, NULL, 1) => does not hold it: culprit (tcb1) does ... in unlocks
// case: RAISE(5) => in a handler ... in eos_unlock_mutex
// case: RAISE(6) => in a handler ... in eos_lock_mutex
// case: return => held by culprit (tcb1), which ends ... in culprit (tcb1)\n
// case: spawn(destroys, NULL, 1) => held by culprit (tcb1), which ends ... in eos_destroy_task ... in destroys
// status: 1
// prints: eos: error: the mutex door
#include "culprit.h"

static eos_mutex_t door;

UNUSED TASK(unlocks) { eos_unlock_mutex(&door); }
UNUSED TASK(destroys) { eos_destroy_task(&tcb1); }

HANDLER(handles) {
    if (irq == 5) eos_unlock_mutex(&door);
    else eos_lock_mutex(&door, NO_WAIT);
}

TASK(culprit) {
    eos_set_interrupt_handler(5, handles, NULL);
    eos_set_interrupt_handler(6, handles, NULL);
    eos_init_mutex(&door);
    eos_lock_mutex(&door, FOREVER);
    CASE; // @call
    pass();
}
