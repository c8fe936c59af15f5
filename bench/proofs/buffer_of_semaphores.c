/* A buffer of two slots with two semaphores and a mutex. Two producers and two consumers each move ITEMS items. */
#include <assert.h>
#include <pthread.h>
#include <semaphore.h>

#ifndef ITEMS
#define ITEMS 1
#endif

enum { SLOTS = 2 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static sem_t room, items;
static int slots[SLOTS], front, rear, sum;

static void *producer(void *item) {
    for (int i = 0; i < ITEMS; i++) {
        sem_wait(&room);
        pthread_mutex_lock(&lock);
        slots[rear++ % SLOTS] = (int)item;
        pthread_mutex_unlock(&lock);
        sem_post(&items);
    }
    return NULL;
}

static void *consumer(void *arg) {
    for (int i = 0; i < ITEMS; i++) {
        sem_wait(&items);
        pthread_mutex_lock(&lock);
        sum += slots[front++ % SLOTS];
        pthread_mutex_unlock(&lock);
        sem_post(&room);
    }
    return arg;
}

int main(void) {
    pthread_t all[4];
    sem_init(&room, 0, SLOTS);
    sem_init(&items, 0, 0);
    for (int i = 0; i < 4; i++) pthread_create(&all[i], NULL, i < 2 ? producer : consumer, (void *)(i + 1));
    for (int i = 0; i < 4; i++) pthread_join(all[i], NULL);
    assert(sum == 3 * ITEMS);
}
