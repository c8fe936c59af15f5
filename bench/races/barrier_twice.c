/* A barrier used twice: a quick task comes round again, and takes a slow one's unit of the gate. */
#include "tasks.h"

enum { WORKERS = 3, ROUNDS = 2 };

static eos_semaphore_t lock, gates[2];
static int waiting, arrivals[ROUNDS];

static void barrier(int round) {
#ifdef FIXED
    eos_semaphore_t *gate = &gates[round % 2];
#else
    eos_semaphore_t *gate = &gates[0];
#endif
    eos_acquire_semaphore(&lock, FOREVER);
    arrivals[round]++;
    if (++waiting == WORKERS) {
        for (; waiting > 0; waiting--) eos_release_semaphore(gate);
    }
    eos_release_semaphore(&lock);
    eos_acquire_semaphore(gate, FOREVER);
}

TASK(worker) {
    for (int round = 0; round < ROUNDS; round++) {
        barrier(round);
        eos_acquire_semaphore(&lock, FOREVER);
        assert(arrivals[round] == WORKERS);
        eos_release_semaphore(&lock);
        eos_schedule();
    }
}

void eos_user_main(void) {
    eos_init_semaphore(&lock, 1, FIFO);
    for (int i = 0; i < 2; i++) eos_init_semaphore(&gates[i], 0, FIFO);
    for (int i = 0; i < WORKERS; i++) spawn(worker, 0, NORMAL);
}
