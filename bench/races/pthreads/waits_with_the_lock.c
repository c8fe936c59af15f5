/* Lock order: the consumer takes the lock and then waits for an item, which needs that lock. */
#include "shared.h"

static sem_t lock, filled;
static int items[4], put, taken;

THREAD(producer) {
    for (int i = 0; i < 4; i++) {
        sem_wait(&lock);
        items[put++] = i;
        sem_post(&lock);
        sem_post(&filled);
    }
    return NULL;
}

THREAD(consumer) {
    for (int i = 0; i < 4; i++) {
#ifdef FIXED
        sem_wait(&filled);
        sem_wait(&lock);
#else
        sem_wait(&lock);
        sem_wait(&filled);
#endif
        int item = items[taken++];
        sem_post(&lock);
        assert(item == i);
    }
    return NULL;
}

int main(void) {
    sem_init(&lock, 0, 1);
    sem_init(&filled, 0, 0);
    start(producer, 0);
    start(consumer, 0);
    join_all();
}
