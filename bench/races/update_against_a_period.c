/* One unlocked update against a periodic task: a refund is added while the meter charges. */
#include "tasks.h"

enum { CHARGES = 10 };

static eos_mutex_t lock;
static eos_semaphore_t finished;
static int credit = 100;

TASK(meter) {
    for (int i = 0; i < CHARGES; i++, eos_sleep(0)) {
        eos_lock_mutex(&lock, FOREVER);
        credit -= 1;
        eos_unlock_mutex(&lock);
    }
    eos_release_semaphore(&finished);
}

TASK(cashier) {
#ifdef FIXED
    eos_lock_mutex(&lock, FOREVER);
#endif
    credit += 50;
#ifdef FIXED
    eos_unlock_mutex(&lock);
#endif
    eos_acquire_semaphore(&finished, FOREVER);
    assert(credit == 150 - CHARGES);
}

void eos_user_main(void) {
    eos_init_mutex(&lock);
    eos_init_semaphore(&finished, 0, FIFO);
    eos_set_period(spawn(meter, 0, URGENT), 4);
    spawn(cashier, 0, NORMAL);
}
