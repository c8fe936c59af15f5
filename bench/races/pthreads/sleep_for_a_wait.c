/* A sleep in place of a wait: the reader hopes that 20 ms are enough for the worker. */
#include "shared.h"

static sem_t finished;
static int squares[10];

THREAD(worker) {
    for (int i = 0; i < 10; i++) squares[i] = i * i;
    sem_post(&finished);
    return NULL;
}

THREAD(reader) {
#ifdef FIXED
    sem_wait(&finished);
#else
    usleep(20000);
#endif
    assert(squares[9] == 81);
    return NULL;
}

int main(void) {
    sem_init(&finished, 0, 0);
    start(reader, 0);
    start(worker, 0);
    join_all();
}
