/* With interrupts off, the work of earlier calls is still deferred when the unlock comes. */
#include "../check.h"

static eos_mutex_t mutex;

TASK(locks) {
    eos_lock_mutex(&mutex, FOREVER);
    note(arg);
    eos_unlock_mutex(&mutex);
}

TASK(directs) {
    eos_lock_mutex(&mutex, FOREVER);
    eos_tcb_t *waiter = spawn(locks, "", 10);
    int32u_t were_on = eos_disable_interrupt();
    eos_suspend_task(waiter);
    eos_unlock_mutex(&mutex);
    eos_restore_interrupt(were_on);
    CHECK_EQUAL(eos_get_priority(eos_get_current_task()), 30);

    eos_lock_mutex(&mutex, FOREVER);
    spawn(locks, "a", 20);
    waiter = spawn(locks, "b", 25);
    eos_sleep(1);
    were_on = eos_disable_interrupt();
    eos_change_priority(waiter, 15);
    eos_unlock_mutex(&mutex);
    eos_restore_interrupt(were_on);
    CHECK_NOTES("ba");
    pass();
}

void eos_user_main(void) {
    eos_init_mutex(&mutex);
    spawn(directs, NULL, 30);
}
