/* The kernel keeps to its bytes. */
#include "../check.h"

static eos_tcb_t task;
static char memory[8096 + 64];
static int runs;

TASK(runs_on_it) {
    char local;
    CHECK((unsigned)(&local - (char *)arg) < 8096);
    runs++;
}

TASK(tester) {
    for (int offset = 1; offset <= 16; offset++) {
        memset(memory, '#', sizeof memory);
        eos_create_task(&task, memory + offset, 8096, runs_on_it, memory + offset, 5);
        CHECK(memory[offset - 1] == '#' && memory[offset + 8096] == '#');
    }
    CHECK_EQUAL(runs, 16);
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 10);
}
