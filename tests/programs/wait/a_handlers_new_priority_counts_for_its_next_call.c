/* Moving a waiter is left until after the handler, unless the handler goes on to wake or destroy one. */
#include "../pc.h"
#include <string.h>

static eos_semaphore_t semaphore;
static eos_tcb_t *second, *third, *woken, *last;

TASK(waits) {
    eos_acquire_semaphore(&semaphore, 0);
    note(arg);
}

HANDLER(promotes_and_releases) {
    eos_change_priority(second, 1);
    eos_release_semaphore(&semaphore);
}

HANDLER(promotes_and_destroys) {
    eos_change_priority(third, 1);
    eos_destroy_task(third);
    memset(third, 0x05, sizeof *third);
}

HANDLER(promotes_and_suspends_the_woken) {
    eos_release_semaphore(&semaphore);
    eos_change_priority(last, 1);
    eos_suspend_task(woken);
}

TASK(tester) {
    RAISE(5);
    CHECK_NOTES("second ");
    RAISE(6);
    for (unsigned i = 0; i < sizeof *third; i++) CHECK_EQUAL(((char *)third)[i], 0x05);
    eos_release_semaphore(&semaphore);
    CHECK_NOTES("first ");

    woken = spawn(waits, "woken ", 10);
    spawn(waits, "middle ", 11);
    last = spawn(waits, "last ", 12);
    RAISE(3);
    CHECK_NOTES("last ");
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 0, PRIORITY);
    eos_set_interrupt_handler(5, promotes_and_releases, NULL);
    eos_set_interrupt_handler(6, promotes_and_destroys, NULL);
    eos_set_interrupt_handler(3, promotes_and_suspends_the_woken, NULL);
    spawn(waits, "first ", 10);
    second = spawn(waits, "second ", 11);
    third = spawn(waits, "third ", 12);
    spawn(tester, NULL, 20);
}
