/* One unlocked update after printing: each thread reports its steps, and then counts itself done. */
#include "shared.h"

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int done;

THREAD(worker) {
    for (int step = 1; step <= 5; step++) printf("worker %d has done step %d\n", (int)arg, step);
#ifdef FIXED
    pthread_mutex_lock(&lock);
#endif
    done++;
#ifdef FIXED
    pthread_mutex_unlock(&lock);
#endif
    return NULL;
}

int main(void) {
    for (int i = 0; i < 3; i++) start(worker, i);
    join_all();
    assert(done == 3);
}
