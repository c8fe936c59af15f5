// like: glibc
#include "posix.h"

enum { THREADS = 5, ROUNDS = 20 };

static pthread_barrier_t *barrier;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static _Atomic int arrived, serial, calls, is_ready;

static void prepare(void) {
    calls++;
    settle();
    is_ready = 1;
}

THREAD(takes_part) {
    CHECK(pthread_once(&once, prepare) == 0 && is_ready);
    for (int round = 1; round <= ROUNDS; round++) {
        arrived++;
        int result = pthread_barrier_wait(barrier);
        CHECK(arrived >= round * THREADS && (result == 0 || result == PTHREAD_BARRIER_SERIAL_THREAD));
        serial += result != 0;
        /* It may go while the others have yet to leave it. */
        if (result != 0 && round == ROUNDS) {
            SHOW(pthread_barrier_destroy(barrier));
            memset(barrier, 0, sizeof *barrier);
        }
    }
    return NULL;
}

int main(void) {
    barrier = malloc(sizeof *barrier);
    SHOW(pthread_barrier_init(barrier, NULL, 0));
    SHOW(pthread_barrier_init(barrier, NULL, THREADS));
    pthread_t threads[THREADS];
    for (int index = 0; index < THREADS; index++) threads[index] = start(takes_part, NULL);
    for (int index = 0; index < THREADS; index++) finish(threads[index]);
    SHOW(serial);
    SHOW(pthread_once(&once, prepare));
    SHOW(calls);
}
