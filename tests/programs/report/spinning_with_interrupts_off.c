// flags: --watchdog 1 --shift 10
// case: spawn(disables, NULL, 1) => interrupts are off ... in disables
// case: spins() => main does not return ... in main
// case: RAISE(5) => a handler or an alarm does not return ... line 5
// status: 1
// prints: before\neos: error: no tick comes: ... at @spin
#include "../check.h"

static void spins(void) {
    printf("before");
    for (;;) __asm__ volatile("nop"); // @spin
}

UNUSED TASK(disables) { eos_disable_interrupt(), spins(); }
HANDLER(handles) { spins(); }

void eos_user_main(void) {
    eos_set_interrupt_handler(5, handles, NULL);
    CASE;
}
