/* Readers and a writer, with POSIX semaphores. The first reader in takes the room for all of them, and
 * the last one out gives it back. Whoever comes passes a turnstile, so the writer cannot starve. */
#include <assert.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <unistd.h>

enum { READERS = 2, ROUNDS = 2 };

static sem_t turnstile, room, counting;
static int readers, edition;

static void *reader(void *name) {
    for (int round = 0; round < ROUNDS; round++) {
        sem_wait(&turnstile);
        sem_wait(&counting);
        if (++readers == 1) sem_wait(&room);
        sem_post(&counting);
        sem_post(&turnstile);

        int seen = edition;
        printf("%s reads edition %d\n", (char *)name, seen);
        usleep(30000);
        assert(edition == seen);

        sem_wait(&counting);
        if (--readers == 0) sem_post(&room);
        sem_post(&counting);
    }
    return NULL;
}

static void *writer(void *arg) {
    sem_wait(&turnstile);
    sem_wait(&room);
    printf("the writer makes edition %d\n", ++edition);
    sem_post(&room);
    sem_post(&turnstile);
    return arg;
}

int main(void) {
    sem_init(&turnstile, 0, 1);
    sem_init(&room, 0, 1);
    sem_init(&counting, 0, 1);
    pthread_t threads[READERS + 1];
    pthread_create(&threads[0], NULL, reader, "Ann");
    pthread_create(&threads[1], NULL, reader, "Bob");
    pthread_create(&threads[2], NULL, writer, NULL);
    for (int i = 0; i <= READERS; i++) pthread_join(threads[i], NULL);
}
