/* A barrier used twice: a quick thread comes round again, and takes a slow one's unit of the gate. */
#include "shared.h"

enum { WORKERS = 3, ROUNDS = 2 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static sem_t gates[2];
static int waiting, arrivals[ROUNDS];

static void barrier(int round) {
#ifdef FIXED
    sem_t *gate = &gates[round % 2];
#else
    sem_t *gate = &gates[0];
#endif
    pthread_mutex_lock(&lock);
    arrivals[round]++;
    if (++waiting == WORKERS) {
        for (; waiting > 0; waiting--) sem_post(gate);
    }
    pthread_mutex_unlock(&lock);
    sem_wait(gate);
}

THREAD(worker) {
    for (int round = 0; round < ROUNDS; round++) {
        barrier(round);
        pthread_mutex_lock(&lock);
        assert(arrivals[round] == WORKERS);
        pthread_mutex_unlock(&lock);
        sched_yield();
    }
    return NULL;
}

int main(void) {
    for (int i = 0; i < 2; i++) sem_init(&gates[i], 0, 0);
    for (int i = 0; i < WORKERS; i++) start(worker, 0);
    join_all();
}
