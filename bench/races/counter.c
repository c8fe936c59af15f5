/* An unlocked update in a loop: two tasks add to one counter. */
#include "tasks.h"

static eos_semaphore_t lock;
static int counter;

TASK(adder) {
    for (int i = 0; i < 100; i++) {
#ifdef FIXED
        eos_acquire_semaphore(&lock, FOREVER);
#endif
        counter++;
#ifdef FIXED
        eos_release_semaphore(&lock);
#endif
    }
}

TASK(auditor) { assert(counter == 200); }

void eos_user_main(void) {
    eos_init_semaphore(&lock, 1, FIFO);
    spawn(adder, 0, NORMAL);
    spawn(adder, 0, NORMAL);
    spawn(auditor, 0, LAST);
}
