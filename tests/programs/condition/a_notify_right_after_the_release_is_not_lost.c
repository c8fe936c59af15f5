/* The release readies a more urgent notifier. The waiter returns only once it has the lock again. */
#include "../check.h"

static eos_semaphore_t lock;
static eos_condition_t condition;

TASK(notifies) {
    eos_acquire_semaphore(&lock, FOREVER);
    eos_notify_condition(&condition);
    eos_sleep(3);
    eos_release_semaphore(&lock);
}

TASK(waits) {
    eos_acquire_semaphore(&lock, FOREVER);
    spawn(notifies, NULL, 5);
    eos_wait_condition(&condition, &lock);
    CHECK_EQUAL(now(), 3);
    CHECK_EQUAL(lock.count, 0);
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&lock, 1, FIFO);
    eos_init_condition(&condition, FIFO);
    spawn(waits, NULL, 20);
}
