/* A bounded buffer, with POSIX threads: a mutex, and a condition for each side to wait on. */
#include <pthread.h>
#include <stdio.h>

enum { SLOTS = 2, ITEMS = 5 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t not_full = PTHREAD_COND_INITIALIZER, not_empty = PTHREAD_COND_INITIALIZER;
static int slots[SLOTS], put, taken;

static void *producer(void *arg) {
    for (int item = 1; item <= ITEMS; item++) {
        pthread_mutex_lock(&lock);
        while (put - taken == SLOTS) pthread_cond_wait(&not_full, &lock);
        slots[put++ % SLOTS] = item;
        printf("put %d\n", item);
        pthread_cond_signal(&not_empty);
        pthread_mutex_unlock(&lock);
    }
    return arg;
}

static void *consumer(void *arg) {
    for (int i = 0; i < ITEMS; i++) {
        pthread_mutex_lock(&lock);
        while (put == taken) pthread_cond_wait(&not_empty, &lock);
        printf("took %d\n", slots[taken++ % SLOTS]);
        pthread_cond_signal(&not_full);
        pthread_mutex_unlock(&lock);
    }
    return arg;
}

int main(void) {
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, producer, NULL);
    pthread_create(&threads[1], NULL, consumer, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
}
