/* Lock order: five philosophers take their left fork first, and the forks are semaphores. */
#include "shared.h"

enum { SEATS = 5 };

static sem_t forks[SEATS];

THREAD(philosopher) {
    int first = (int)arg, second = (first + 1) % SEATS;
#ifdef FIXED
    if (second < first) second = first, first = 0;
#endif
    for (int meal = 0; meal < 3; meal++) {
        sem_wait(&forks[first]);
        sem_wait(&forks[second]);
        sem_post(&forks[second]);
        sem_post(&forks[first]);
    }
    return NULL;
}

int main(void) {
    for (int seat = 0; seat < SEATS; seat++) sem_init(&forks[seat], 0, 1);
    for (int seat = 0; seat < SEATS; seat++) start(philosopher, seat);
    join_all();
}
