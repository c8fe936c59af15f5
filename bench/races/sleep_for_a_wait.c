/* A sleep in place of a wait: the reader hopes that two ticks are enough for the worker. */
#include "tasks.h"

static eos_semaphore_t finished;
static int squares[10];

TASK(worker) {
    for (int i = 0; i < 10; i++) squares[i] = i * i;
    eos_release_semaphore(&finished);
}

TASK(reader) {
#ifdef FIXED
    eos_acquire_semaphore(&finished, FOREVER);
#else
    eos_sleep(2);
#endif
    assert(squares[9] == 81);
}

void eos_user_main(void) {
    eos_init_semaphore(&finished, 0, FIFO);
    spawn(reader, 0, URGENT);
    spawn(worker, 0, NORMAL);
}
