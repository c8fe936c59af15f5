// flags: --check
// prints: waiter (tasks[1]), priority 20, waits for lock (a semaphore) since tick 0; keeper (tasks[0]) took that last, at @take;
#include "../check.h"

static eos_semaphore_t lock;

TASK(keeper) {
    eos_acquire_semaphore(&lock, FOREVER); // @take
    for (;;) eos_sleep(5);
}

TASK(waiter) { eos_acquire_semaphore(&lock, FOREVER); }

void eos_user_main(void) {
    eos_init_semaphore(&lock, 1, FIFO);
    spawn(keeper, NULL, 10);
    spawn(waiter, NULL, 20);
}
