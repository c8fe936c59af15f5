/* It rejoins the queue, to its original deadline. */
#include "../check.h"

static eos_semaphore_t semaphore;

TASK(timed) {
    CHECK_EQUAL(eos_acquire_semaphore(&semaphore, 6), 0);
    CHECK_EQUAL(now(), 6);
    note("failed ");
}

TASK(patient) {
    CHECK_EQUAL(eos_acquire_semaphore(&semaphore, FOREVER), 1);
    CHECK_EQUAL(now(), 10);
    CHECK_NOTES("failed ");
    pass();
}

TASK(snatches) {
    for (eos_sleep(1); now() < 10; eos_sleep(1)) {
        eos_release_semaphore(&semaphore);
        CHECK_EQUAL(eos_acquire_semaphore(&semaphore, NO_WAIT), 1);
    }
    eos_release_semaphore(&semaphore);
}

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 0, FIFO);
    spawn(timed, NULL, 20);
    spawn(patient, NULL, 20);
    spawn(snatches, NULL, 5);
}
