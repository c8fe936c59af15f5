/* Also for a task that is asleep until a release. With period 0 it sleeps for ever. */
#include "../check.h"

static unsigned releases[8], released;

TASK(periodic) {
    while (released < 8) {
        eos_sleep(0);
        releases[released++] = now();
        if (released == 3) eos_set_period(eos_get_current_task(), 0);
    }
}

TASK(tester) {
    eos_tcb_t *task = spawn(periodic, NULL, 20);
    eos_set_period(task, 5);
    eos_sleep(7);
    eos_set_period(task, 4);
    eos_sleep(30);
    CHECK_EQUAL(released, 3);
    CHECK_EQUAL(releases[0], 5);
    CHECK_EQUAL(releases[1], 11);
    CHECK_EQUAL(releases[2], 15);
    CHECK_EQUAL(eos_get_period(task), 0);
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 10);
}
