/* From its front, its middle or its back. */
// case: FIFO
// case: PRIORITY
#include "../check.h"

static eos_semaphore_t semaphore;

TASK(gives_up) { note(eos_acquire_semaphore(&semaphore, 2) ? "+" : "-"); }
TASK(stays) { note(eos_acquire_semaphore(&semaphore, FOREVER) ? arg : "?"); }

TASK(tester) {
    eos_tcb_t *first = spawn(gives_up, NULL, 10), *second = spawn(stays, "a", 11);
    spawn(gives_up, NULL, 12);
    spawn(stays, "b", 13);
    spawn(gives_up, NULL, 14);
    CHECK_EQUAL(semaphore.wait_queue, first);
    eos_sleep(2);
    CHECK_EQUAL(semaphore.wait_queue, second);
    for (int i = 0; i < 3; i++) eos_release_semaphore(&semaphore);
    CHECK_NOTES("---ab");
    CHECK_EQUAL(semaphore.count, 1);
    CHECK_EQUAL(semaphore.wait_queue, NULL);
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 0, CASE);
    spawn(tester, NULL, 20);
}
