/* An overtaken waiter keeps its place among its equals, and one that is taken away passes the mutex on. */
#include "../check.h"

static eos_mutex_t mutex;

TASK(locks) {
    eos_lock_mutex(&mutex, FOREVER);
    note(arg);
    eos_unlock_mutex(&mutex);
}

static eos_tcb_t *hold_it_against_three(unsigned priority) {
    eos_lock_mutex(&mutex, FOREVER);
    eos_tcb_t *first = spawn(locks, "a", priority);
    spawn(locks, "b", priority);
    spawn(locks, "c", priority);
    eos_sleep(1);
    return first;
}

TASK(directs) {
    hold_it_against_three(20);
    for (int round = 0; round < 5; round++) {
        eos_unlock_mutex(&mutex);
        CHECK(eos_lock_mutex(&mutex, NO_WAIT));
    }
    eos_unlock_mutex(&mutex);
    eos_sleep(1);
    CHECK_NOTES("abc");

    hold_it_against_three(10);
    eos_unlock_mutex(&mutex);
    CHECK(!eos_lock_mutex(&mutex, NO_WAIT));
    locks("!");
    CHECK_NOTES("abc!");

    eos_tcb_t *first = hold_it_against_three(20);
    eos_unlock_mutex(&mutex);
    eos_destroy_task(first);
    eos_sleep(1);
    CHECK_NOTES("bc");
    pass();
}

void eos_user_main(void) {
    eos_init_mutex(&mutex);
    spawn(directs, NULL, 10);
}
