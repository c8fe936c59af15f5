/* `if` for `while`: another consumer takes the item between the notify and the waiter's return. */
#include "tasks.h"

static eos_semaphore_t lock;
static eos_condition_t not_empty;
static int items;

TASK(consumer) {
    eos_acquire_semaphore(&lock, FOREVER);
#ifdef FIXED
    while (items == 0) eos_wait_condition(&not_empty, &lock);
#else
    if (items == 0) eos_wait_condition(&not_empty, &lock);
#endif
    assert(items > 0);
    items--;
    eos_release_semaphore(&lock);
}

TASK(producer) {
    for (int i = 0; i < 2; i++) {
        eos_acquire_semaphore(&lock, FOREVER);
        items++;
        eos_notify_condition(&not_empty);
        eos_release_semaphore(&lock);
    }
}

void eos_user_main(void) {
    eos_init_semaphore(&lock, 1, FIFO);
    eos_init_condition(&not_empty, FIFO);
    spawn(consumer, 0, NORMAL);
    spawn(producer, 0, NORMAL);
    spawn(consumer, 0, NORMAL);
}
