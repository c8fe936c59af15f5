/* A lost wake-up: the notify comes after the waiter has looked at the flag, and before it waits. */
#include "tasks.h"

static eos_semaphore_t lock;
static eos_condition_t changed;
static int loaded;

TASK(player) {
    eos_acquire_semaphore(&lock, FOREVER);
    int must_wait = !loaded;
#ifndef FIXED
    eos_release_semaphore(&lock);
    eos_acquire_semaphore(&lock, FOREVER);
#endif
    if (must_wait) eos_wait_condition(&changed, &lock);
    eos_release_semaphore(&lock);
    printf("playing\n");
}

TASK(loader) {
    eos_acquire_semaphore(&lock, FOREVER);
    loaded = 1;
    eos_notify_condition(&changed);
    eos_release_semaphore(&lock);
}

void eos_user_main(void) {
    eos_init_semaphore(&lock, 1, FIFO);
    eos_init_condition(&changed, FIFO);
    spawn(player, 0, NORMAL);
    spawn(loader, 0, NORMAL);
}
