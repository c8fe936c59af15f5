// flags: --ticks 7
// prints: waits for semaphore (a semaphore) since tick 0, and has been passed over 3 times in its wait;
#include "../check.h"

static eos_semaphore_t semaphore;

TASK(hogs) {
    for (;;) {
        eos_acquire_semaphore(&semaphore, FOREVER);
        eos_sleep(2);
        eos_release_semaphore(&semaphore);
    }
}

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 1, FIFO);
    spawn(hogs, NULL, 10);
    spawn(hogs, NULL, 10);
}
