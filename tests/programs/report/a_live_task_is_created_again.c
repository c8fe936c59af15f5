// case: eos_create_task(&tcb1, stack2, 4096, culprit, NULL, 1) => tcb1 is a live task
// case: eos_create_task(&suspended, stack2, 4096, culprit, NULL, 1) => suspended is a live task
// case: eos_create_task(&tcb2, stack3, 4096, culprit, NULL, 1) => stack3 is the stack of a live task
// status: 1
// prints: eos: error: in use: ... in eos_create_task, called at @call\n
#include "culprit.h"

eos_tcb_t tcb2, suspended;
char stack2[4096], stack3[4096];

TASK(culprit) {
    eos_create_task(&suspended, stack3, 4096, culprit, NULL, 30);
    eos_suspend_task(&suspended);
    CASE; // @call
}
