/* The wrong lock: those who enter and those who leave guard one count with a mutex each. */
#include "tasks.h"

static eos_mutex_t entrance, way_out;
static int visitors = 5;

TASK(enter) {
    eos_lock_mutex(&entrance, FOREVER);
    visitors++;
    eos_unlock_mutex(&entrance);
}

TASK(leave) {
#ifdef FIXED
    eos_mutex_t *lock = &entrance;
#else
    eos_mutex_t *lock = &way_out;
#endif
    eos_lock_mutex(lock, FOREVER);
    visitors--;
    eos_unlock_mutex(lock);
}

TASK(auditor) { assert(visitors == 5); }

void eos_user_main(void) {
    eos_init_mutex(&entrance);
    eos_init_mutex(&way_out);
    spawn(enter, 0, NORMAL);
    spawn(leave, 0, NORMAL);
    spawn(auditor, 0, LAST);
}
