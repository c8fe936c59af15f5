/* Check then act: a semaphore's value is read to avoid waiting, and the unit is gone by the wait. */
#include "shared.h"

static sem_t tickets;

THREAD(buyer) {
#ifdef FIXED
    int bought = sem_trywait(&tickets) == 0;
#else
    int left;
    sem_getvalue(&tickets, &left);
    int bought = left > 0 && sem_wait(&tickets) == 0;
#endif
    printf("buyer %d %s\n", (int)arg, bought ? "has a ticket" : "goes home");
    return NULL;
}

int main(void) {
    sem_init(&tickets, 0, 2);
    for (int i = 0; i < 3; i++) start(buyer, i);
    join_all();
}
