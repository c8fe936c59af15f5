/* Two writes seen half-done, with 2 writers: they lock, but the reader does not. */
#include "tasks.h"

static eos_mutex_t lock;
static int width, height;

TASK(resizer) {
    eos_lock_mutex(&lock, FOREVER);
    width = (int)arg;
    height = (int)arg;
    eos_unlock_mutex(&lock);
}

TASK(painter) {
#ifdef FIXED
    eos_lock_mutex(&lock, FOREVER);
#endif
    assert(width == height);
#ifdef FIXED
    eos_unlock_mutex(&lock);
#endif
}

void eos_user_main(void) {
    eos_init_mutex(&lock);
    spawn(resizer, 3, NORMAL);
    spawn(resizer, 4, NORMAL);
    spawn(painter, 0, NORMAL);
}
