/* The wrong lock: a semaphore that starts at 2 lets both tasks in. */
#include "tasks.h"

static eos_semaphore_t lock;
static int entries[10], length;

TASK(logger) {
    for (int i = 0; i < 5; i++) {
        eos_acquire_semaphore(&lock, FOREVER);
        entries[length++] = (int)arg;
        eos_release_semaphore(&lock);
    }
}

TASK(auditor) {
    for (int i = 0; i < 10; i++) assert(entries[i] != 0);
}

void eos_user_main(void) {
#ifdef FIXED
    eos_init_semaphore(&lock, 1, FIFO);
#else
    eos_init_semaphore(&lock, 2, FIFO);
#endif
    spawn(logger, 1, NORMAL);
    spawn(logger, 2, NORMAL);
    spawn(auditor, 0, LAST);
}
