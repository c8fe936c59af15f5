/* Nothing shared is written: all read one table, and each task has its own byte of a word. */
#include "../tasks.h"

static int weights[5];
static char sums[4];

TASK(summer) {
    for (int i = 0; i < 5; i++) {
        sums[(int)arg] += weights[i];
        eos_schedule();
    }
    assert(sums[(int)arg] == 10);
}

void eos_user_main(void) {
    for (int i = 0; i < 5; i++) weights[i] = i;
    for (int i = 0; i < 4; i++) spawn(summer, i, NORMAL);
}
