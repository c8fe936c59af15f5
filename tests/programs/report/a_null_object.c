// case: eos_release_semaphore(NULL) => the semaphore is a null pointer
// case: eos_suspend_task(NULL) => the task is a null pointer
// case: eos_create_task(NULL, notes, 256, culprit, NULL, 1) => the task is a null pointer
// case: eos_set_alarm(eos_get_system_timer(), NULL, 1, culprit, NULL) => the alarm is a null pointer
// status: 1
// prints: eos: error: not initialised: ... called at @call\n ... in culprit (tcb1)\n
#include "culprit.h"

TASK(culprit) {
    CASE; // @call
}
