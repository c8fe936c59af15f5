/* Lock order: the consumer takes the lock and then waits for an item, which needs that lock. */
#include "tasks.h"

static eos_semaphore_t lock, filled;
static int items[4], put, taken;

TASK(producer) {
    for (int i = 0; i < 4; i++) {
        eos_acquire_semaphore(&lock, FOREVER);
        items[put++] = i;
        eos_release_semaphore(&lock);
        eos_release_semaphore(&filled);
    }
}

TASK(consumer) {
    for (int i = 0; i < 4; i++) {
#ifdef FIXED
        eos_acquire_semaphore(&filled, FOREVER);
        eos_acquire_semaphore(&lock, FOREVER);
#else
        eos_acquire_semaphore(&lock, FOREVER);
        eos_acquire_semaphore(&filled, FOREVER);
#endif
        int item = items[taken++];
        eos_release_semaphore(&lock);
        assert(item == i);
    }
}

void eos_user_main(void) {
    eos_init_semaphore(&lock, 1, FIFO);
    eos_init_semaphore(&filled, 0, FIFO);
    spawn(producer, 0, NORMAL);
    spawn(consumer, 0, NORMAL);
}
