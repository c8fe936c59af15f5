/* In whichever order the mutexes were locked and are unlocked. */
#include "../check.h"

static eos_mutex_t a, b, c;

TASK(locks) {
    eos_lock_mutex(arg, FOREVER);
    eos_unlock_mutex(arg);
}

static unsigned after_unlocking(eos_mutex_t *mutex) {
    eos_unlock_mutex(mutex);
    return eos_get_priority(eos_get_current_task());
}

/* 5 waits for a, 20 for b, and nobody for c. */
static void hold(eos_mutex_t *first, eos_mutex_t *second, eos_mutex_t *third) {
    CHECK(eos_lock_mutex(first, FOREVER) && eos_lock_mutex(second, NO_WAIT) && eos_lock_mutex(third, 1));
    spawn(locks, &b, 20);
    spawn(locks, &a, 5);
}

TASK(low) {
    hold(&a, &b, &c);
    CHECK(after_unlocking(&c) == 5 && after_unlocking(&b) == 5 && after_unlocking(&a) == 30);
    hold(&a, &b, &c);
    CHECK(after_unlocking(&a) == 20 && after_unlocking(&b) == 30 && after_unlocking(&c) == 30);
    hold(&c, &a, &b);
    CHECK(after_unlocking(&a) == 20 && after_unlocking(&c) == 20 && after_unlocking(&b) == 30);
    pass();
}

void eos_user_main(void) {
    eos_init_mutex(&a);
    eos_init_mutex(&b);
    eos_init_mutex(&c);
    spawn(low, NULL, 30);
}
