/* A timed acquire fails on the very tick of its deadline. One that succeeds leaves no timer behind. */
#include "../check.h"

static eos_semaphore_t empty, released;

TASK(fails) {
    eos_sleep(3);
    CHECK_EQUAL(eos_acquire_semaphore(&empty, 5), 0);
    CHECK_EQUAL(now(), 8);
    note("failed ");
}

TASK(succeeds) {
    eos_sleep(3);
    CHECK_EQUAL(eos_acquire_semaphore(&released, 5), 1);
    CHECK_EQUAL(now(), 5);
    note("succeeded ");
    eos_acquire_semaphore(&released, FOREVER);
    note("woke again ");
}

TASK(releases) {
    eos_sleep(5);
    eos_release_semaphore(&released);
    eos_sleep(5);
    CHECK_NOTES("succeeded failed ");
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&empty, 0, FIFO);
    eos_init_semaphore(&released, 0, FIFO);
    spawn(fails, NULL, 10);
    spawn(succeeds, NULL, 10);
    spawn(releases, NULL, 20);
}
