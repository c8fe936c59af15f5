/* With a time limit, that is a failure and no deadlock. */
#include "../check.h"

static eos_mutex_t mutex;

TASK(tester) {
    CHECK_EQUAL(eos_lock_mutex(&mutex, FOREVER), 1);
    CHECK_EQUAL(eos_lock_mutex(&mutex, NO_WAIT), 0);
    CHECK_EQUAL(eos_lock_mutex(&mutex, 3), 0);
    CHECK_EQUAL(now(), 3);
    eos_unlock_mutex(&mutex);
    CHECK_EQUAL(eos_lock_mutex(&mutex, NO_WAIT), 1);
    pass();
}

void eos_user_main(void) {
    eos_init_mutex(&mutex);
    spawn(tester, NULL, 10);
}
