/* A buffer of two slots with a mutex and two conditions. Two producers and two consumers each move ITEMS items. */
#include <assert.h>
#include <pthread.h>

#ifndef ITEMS
#define ITEMS 1
#endif

enum { SLOTS = 2 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t has_room = PTHREAD_COND_INITIALIZER, has_item = PTHREAD_COND_INITIALIZER;
static int slots[SLOTS], front, count, sum;

static void *producer(void *item) {
    for (int i = 0; i < ITEMS; i++) {
        pthread_mutex_lock(&lock);
        while (count == SLOTS) pthread_cond_wait(&has_room, &lock);
        slots[(front + count++) % SLOTS] = (int)item;
        pthread_cond_signal(&has_item);
        pthread_mutex_unlock(&lock);
    }
    return NULL;
}

static void *consumer(void *arg) {
    for (int i = 0; i < ITEMS; i++) {
        pthread_mutex_lock(&lock);
        while (count == 0) pthread_cond_wait(&has_item, &lock);
        sum += slots[front];
        front = (front + 1) % SLOTS;
        count--;
        pthread_cond_signal(&has_room);
        pthread_mutex_unlock(&lock);
    }
    return arg;
}

int main(void) {
    pthread_t all[4];
    for (int i = 0; i < 4; i++) pthread_create(&all[i], NULL, i < 2 ? producer : consumer, (void *)(i + 1));
    for (int i = 0; i < 4; i++) pthread_join(all[i], NULL);
    assert(sum == 3 * ITEMS);
}
