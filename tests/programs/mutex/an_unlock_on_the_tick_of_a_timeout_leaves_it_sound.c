/* Whichever of the two runs first. */
// case: 5
// case: 20
// case: 30
#include "../check.h"

static eos_mutex_t mutex;

TASK(waits) {
    if (eos_lock_mutex(&mutex, 3)) eos_unlock_mutex(&mutex);
    CHECK_EQUAL(now(), 3);
    note("returned ");
}

TASK(owner) {
    eos_lock_mutex(&mutex, FOREVER);
    spawn(waits, NULL, CASE);
    eos_sleep(3);
    eos_unlock_mutex(&mutex);
    CHECK_EQUAL(eos_get_priority(eos_get_current_task()), 20);
    eos_sleep(1);
    CHECK_NOTES("returned ");
    CHECK_EQUAL(eos_lock_mutex(&mutex, NO_WAIT), 1);
    CHECK_EQUAL(eos_get_priority(eos_get_current_task()), 20);
    pass();
}

void eos_user_main(void) {
    eos_init_mutex(&mutex);
    spawn(owner, NULL, 20);
}
