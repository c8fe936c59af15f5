#include "../check.h"

static eos_tcb_t tasks[64];
static char stacks[64][4096];
static unsigned next;

TASK(runs) {
    CHECK_EQUAL(eos_get_priority(eos_get_current_task()), next);
    CHECK_EQUAL(eos_get_current_task(), arg);
    if (next++ == LOWEST_PRIORITY) pass();
}

void eos_user_main(void) {
    for (unsigned i = 0; i < 64; i++) {
        CHECK_EQUAL(eos_create_task(&tasks[i], stacks[i], 4096, runs, &tasks[i], i * 37 % 64), 0);
    }
}
