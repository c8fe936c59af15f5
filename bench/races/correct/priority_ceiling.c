/* A priority ceiling: each task makes itself more urgent than all the others for its update. */
#include "../tasks.h"

static int total;

TASK(adder) {
    for (int i = 0; i < 10; i++) {
        eos_change_priority(eos_get_current_task(), URGENT);
        total++;
        eos_change_priority(eos_get_current_task(), NORMAL);
    }
}

TASK(auditor) { assert(total == 30); }

void eos_user_main(void) {
    for (int i = 0; i < 3; i++) spawn(adder, 0, NORMAL);
    spawn(auditor, 0, LAST);
}
