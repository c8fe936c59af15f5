/* Also when the interrupted task has a release that it has not used. */
// case: 1
// case: 0
// status: 1
// prints: eos: error: cannot wait ... in a handler ... in eos_sleep, called at @call\n
// prints: in the handler of line 5, which interrupted culprit (tcb1)\n
#include "culprit.h"

HANDLER(sleeps) {
    eos_sleep(CASE); // @call
}

TASK(culprit) {
    eos_set_period(&tcb1, 1);
    eos_sleep(2);
    eos_set_interrupt_handler(5, sleeps, NULL);
    RAISE(5);
}
