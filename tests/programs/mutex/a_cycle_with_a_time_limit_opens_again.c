/* The priority that went round it is taken back with it. */
#include "../check.h"

static eos_mutex_t a, b;

TASK(high) {
    eos_lock_mutex(&b, FOREVER);
    CHECK_EQUAL(eos_lock_mutex(&a, 4), 0);
    CHECK_EQUAL(eos_get_priority(arg), 30);
    eos_unlock_mutex(&b);
}

TASK(low) {
    eos_lock_mutex(&a, FOREVER);
    spawn(high, eos_get_current_task(), 5);
    CHECK_EQUAL(eos_lock_mutex(&b, FOREVER), 1);
    CHECK_EQUAL(now(), 4);
    pass();
}

void eos_user_main(void) {
    eos_init_mutex(&a);
    eos_init_mutex(&b);
    spawn(low, NULL, 30);
}
