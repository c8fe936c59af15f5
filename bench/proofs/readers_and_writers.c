/* Three readers and two writers. The first reader in shuts the writers out, and the last lets them in again. */
#include <assert.h>
#include <pthread.h>
#include <semaphore.h>

enum { READERS = 3, WRITERS = 2 };

static pthread_mutex_t door = PTHREAD_MUTEX_INITIALIZER;
static sem_t empty_room;
static int readers, left_half, right_half;

static void *reader(void *arg) {
    pthread_mutex_lock(&door);
    if (++readers == 1) sem_wait(&empty_room);
    pthread_mutex_unlock(&door);
    assert(left_half == right_half);
    pthread_mutex_lock(&door);
    if (--readers == 0) sem_post(&empty_room);
    pthread_mutex_unlock(&door);
    return arg;
}

static void *writer(void *arg) {
    sem_wait(&empty_room);
    left_half++;
    right_half++;
    sem_post(&empty_room);
    return arg;
}

int main(void) {
    pthread_t all[READERS + WRITERS];
    sem_init(&empty_room, 0, 1);
    for (int i = 0; i < READERS + WRITERS; i++) pthread_create(&all[i], NULL, i < READERS ? reader : writer, NULL);
    for (int i = 0; i < READERS + WRITERS; i++) pthread_join(all[i], NULL);
    assert(left_half == WRITERS);
}
