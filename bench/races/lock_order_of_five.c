/* Lock order: five philosophers take their left fork first, and the forks are semaphores. */
#include "tasks.h"

enum { SEATS = 5 };

static eos_semaphore_t forks[SEATS];

TASK(philosopher) {
    int first = (int)arg, second = (first + 1) % SEATS;
#ifdef FIXED
    if (second < first) second = first, first = 0;
#endif
    for (int meal = 0; meal < 3; meal++) {
        eos_acquire_semaphore(&forks[first], FOREVER);
        eos_acquire_semaphore(&forks[second], FOREVER);
        eos_release_semaphore(&forks[second]);
        eos_release_semaphore(&forks[first]);
    }
}

void eos_user_main(void) {
    for (int seat = 0; seat < SEATS; seat++) {
        eos_init_semaphore(&forks[seat], 1, FIFO);
        spawn(philosopher, seat, NORMAL);
    }
}
