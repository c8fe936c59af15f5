/* Priorities: no task waits or sleeps, so each runs to its end before the next one starts. */
#include "../tasks.h"

static int total;

TASK(adder) {
    assert(total == (int)arg * 20);
    for (int i = 0; i < 20; i++) {
        total++;
        eos_schedule();
    }
}

void eos_user_main(void) {
    for (int i = 2; i >= 0; i--) spawn(adder, i, NORMAL + i);
}
