/* Three threads pass twice through a barrier that counts its rounds. */
#include <assert.h>
#include <pthread.h>

enum { THREADS = 3, ROUNDS = 2 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t next_round = PTHREAD_COND_INITIALIZER;
static int arrived, rounds, is_done[ROUNDS][THREADS];

static void pass(void) {
    pthread_mutex_lock(&lock);
    int mine = rounds;
    if (++arrived == THREADS) {
        arrived = 0;
        rounds++;
        pthread_cond_broadcast(&next_round);
    }
    while (rounds == mine) pthread_cond_wait(&next_round, &lock);
    pthread_mutex_unlock(&lock);
}

static void *worker(void *me) {
    for (int round = 0; round < ROUNDS; round++) {
        is_done[round][(int)me] = 1;
        pass();
        for (int i = 0; i < THREADS; i++) assert(is_done[round][i]);
    }
    return NULL;
}

int main(void) {
    pthread_t all[THREADS];
    for (int i = 0; i < THREADS; i++) pthread_create(&all[i], NULL, worker, (void *)i);
    for (int i = 0; i < THREADS; i++) pthread_join(all[i], NULL);
}
