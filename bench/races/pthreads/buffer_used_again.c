/* A buffer used again: each thread gets the address of the loop's variable, and reads it too late. */
#include "shared.h"

enum { WORKERS = 3 };

static _Atomic int done[WORKERS];

THREAD(worker) {
    done[*(int *)arg]++;
    return NULL;
}

int main(void) {
    int numbers[WORKERS];
    for (int i = 0; i < WORKERS; i++) {
#ifdef FIXED
        int *number = &numbers[i];
#else
        int *number = &numbers[0];
#endif
        *number = i;
        start(worker, (int)number);
        usleep(10000);
    }
    join_all();
    for (int i = 0; i < WORKERS; i++) assert(done[i] == 1);
}
