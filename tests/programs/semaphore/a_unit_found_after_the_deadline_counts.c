#include "../check.h"

static eos_semaphore_t semaphore;

TASK(waits) {
    CHECK_EQUAL(eos_acquire_semaphore(&semaphore, 2), 1);
    CHECK_EQUAL(now(), 5);
    CHECK_EQUAL(semaphore.count, 0);
    pass();
}

TASK(hogs) {
    eos_sleep(1);
    spin_until(5);
    eos_release_semaphore(&semaphore);
}

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 0, FIFO);
    spawn(waits, NULL, 20);
    spawn(hogs, NULL, 5);
}
