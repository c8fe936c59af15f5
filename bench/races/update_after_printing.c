/* One unlocked update after printing: each task reports its steps, and then counts itself done. */
#include "tasks.h"

static eos_mutex_t lock;
static int done;

TASK(worker) {
    for (int step = 1; step <= 5; step++) PRINT("worker %d has done step %d\n", (int)arg, step);
#ifdef FIXED
    eos_lock_mutex(&lock, FOREVER);
#endif
    done++;
#ifdef FIXED
    eos_unlock_mutex(&lock);
#endif
}

TASK(auditor) { assert(done == 3); }

void eos_user_main(void) {
    eos_init_mutex(&lock);
    for (int i = 0; i < 3; i++) spawn(worker, i, NORMAL);
    spawn(auditor, 0, LAST);
}
