/* Until then, the owner keeps a task of middle priority off the CPU. */
#include "../check.h"

static eos_mutex_t mutex;
static eos_tcb_t *owner;

TASK(middle) {
    CHECK_NOTES("failed ");
    pass();
}

TASK(high) {
    spawn(middle, NULL, 20);
    CHECK_EQUAL(eos_lock_mutex(&mutex, 5), 0);
    CHECK_EQUAL(now(), 5);
    CHECK_EQUAL(eos_get_priority(owner), 30);
    note("failed ");
}

TASK(low) {
    eos_lock_mutex(&mutex, FOREVER);
    spawn(high, NULL, 5);
    for (;;) {}
}

void eos_user_main(void) {
    eos_init_mutex(&mutex);
    owner = spawn(low, NULL, 30);
}
