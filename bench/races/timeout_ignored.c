/* An ignored result: a task whose acquire has timed out goes on as if it had the lock. */
#include "tasks.h"

static eos_semaphore_t lock;
static int stock = 10;

TASK(seller) {
#ifdef FIXED
    while (!eos_acquire_semaphore(&lock, 2)) {}
#else
    eos_acquire_semaphore(&lock, 2);
#endif
    stock--;
    eos_release_semaphore(&lock);
}

TASK(auditor) { assert(stock == 8); }

void eos_user_main(void) {
    eos_init_semaphore(&lock, 1, FIFO);
    spawn(seller, 0, NORMAL);
    spawn(seller, 0, NORMAL);
    spawn(auditor, 0, LAST);
}
