#include "../pc.h"

static void check(int32u_t (*disable)(void), void (*restore)(int32u_t), void (*enable)(void)) {
    int32u_t outer = disable(), inner = disable();
    CHECK(outer == 1 && inner == 0);
    restore(inner);
    CHECK(!interrupts_are_on());
    restore(outer);
    CHECK(interrupts_are_on());
    restore(0);
    CHECK(!interrupts_are_on());
    enable();
    CHECK(interrupts_are_on());
}

TASK(tester) {
    check(eos_disable_interrupt, eos_restore_interrupt, eos_enable_interrupt);
    check(hal_disable_interrupt, hal_restore_interrupt, hal_enable_interrupt);
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 10);
}
