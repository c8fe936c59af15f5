/* Peterson's lock, with atomics. Each of two threads takes it twice. */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

enum { ROUNDS = 2 };

static atomic_int wants[2], turn;
static int entries;

static void *worker(void *arg) {
    int me = (int)arg, other = 1 - me;
    for (int round = 0; round < ROUNDS; round++) {
        wants[me] = 1;
        turn = other;
        while (wants[other] && turn == other) {}
        entries++;
        wants[me] = 0;
    }
    return NULL;
}

int main(void) {
    pthread_t all[2];
    for (int i = 0; i < 2; i++) pthread_create(&all[i], NULL, worker, (void *)i);
    for (int i = 0; i < 2; i++) pthread_join(all[i], NULL);
    assert(entries == 2 * ROUNDS);
}
