#include "../check.h"

static eos_semaphore_t semaphore;

TASK(urgent) {
    while (eos_acquire_semaphore(&semaphore, FOREVER)) note("urgent ");
}

static void release(void) {
    eos_release_semaphore(&semaphore);
    eos_schedule();
    note("released ");
}

HANDLER(releases) { release(); }

TASK(tester) {
    RAISE(5);
    CHECK_NOTES("released urgent ");

    int32u_t were_on = eos_disable_interrupt();
    release();
    eos_restore_interrupt(were_on);
    CHECK_NOTES("released urgent ");

    eos_disable_interrupt();
    release();
    eos_enable_interrupt();
    CHECK_NOTES("released urgent ");

    int8u_t state = eos_lock_scheduler();
    release();
    eos_restore_scheduler(state);
    CHECK_NOTES("released urgent ");

    /* With two reasons to wait, it is the last to end that counts. */
    eos_lock_scheduler();
    eos_disable_interrupt();
    release();
    eos_restore_scheduler(UNLOCKED);
    CHECK_NOTES("released ");
    eos_lock_scheduler();
    eos_enable_interrupt();
    CHECK_NOTES("");
    eos_restore_scheduler(UNLOCKED);
    CHECK_NOTES("urgent ");
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 0, FIFO);
    eos_set_interrupt_handler(5, releases, NULL);
    spawn(urgent, NULL, 10);
    spawn(tester, NULL, 20);
}
