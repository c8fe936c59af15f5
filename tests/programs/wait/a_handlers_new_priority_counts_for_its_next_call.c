/* Moving a waiter is left until after the handler, unless the handler goes on to wake or destroy one. */
#include "../pc.h"
#include <string.h>

static eos_semaphore_t semaphore;
static eos_tcb_t *second, *third;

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

TASK(tester) {
    RAISE(5);
    CHECK_NOTES("second ");
    RAISE(6);
    for (unsigned i = 0; i < sizeof *third; i++) CHECK_EQUAL(((char *)third)[i], 0x05);
    eos_release_semaphore(&semaphore);
    CHECK_NOTES("first ");
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 0, PRIORITY);
    eos_set_interrupt_handler(5, promotes_and_releases, NULL);
    eos_set_interrupt_handler(6, promotes_and_destroys, NULL);
    spawn(waits, "first ", 10);
    second = spawn(waits, "second ", 11);
    third = spawn(waits, "third ", 12);
    spawn(tester, NULL, 20);
}
