/* The wrong lock: a semaphore that starts at 2 lets both threads in. */
#include "shared.h"

static sem_t lock;
static int entries[10], length;

THREAD(logger) {
    for (int i = 0; i < 5; i++) {
        sem_wait(&lock);
        entries[length++] = (int)arg;
        sem_post(&lock);
    }
    return NULL;
}

int main(void) {
#ifdef FIXED
    sem_init(&lock, 0, 1);
#else
    sem_init(&lock, 0, 2);
#endif
    start(logger, 1);
    start(logger, 2);
    join_all();
    for (int i = 0; i < 10; i++) assert(entries[i] != 0);
}
