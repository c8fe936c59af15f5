/* Whatever main, a handler, another task or its own earlier life left there. */
#include "../check.h"

static eos_tcb_t task;
static char stack[4096];

static void check_and_spoil(void) {
    struct { unsigned control, status, tags, rest[4]; } state;
    __asm__ volatile("fnstenv %0" : "=m"(state));
    CHECK_EQUAL(state.control & 0xFFFF, 0x037F);
    CHECK_EQUAL(state.status & 0xFFFF, 0);
    CHECK_EQUAL(state.tags & 0xFFFF, 0xFFFF);
    __asm__ volatile("fldcw %0; fld1" : : "m"((int16u_t){0x0C7F}));
    note("x");
}

TASK(spoils) { check_and_spoil(); }
HANDLER(handles) { check_and_spoil(); }

TASK(tester) {
    int16u_t control;
    check_and_spoil();
    for (int i = 0; i < 2; i++) {
        eos_create_task(&task, stack, sizeof stack, spoils, NULL, 5);
        RAISE(5);
    }
    __asm__ volatile("fnstcw %0; fninit" : "=m"(control));
    CHECK_EQUAL(control, 0x0C7F);
    CHECK_NOTES("xxxxxx");
    pass();
}

void eos_user_main(void) {
    check_and_spoil();
    eos_set_interrupt_handler(5, handles, NULL);
    spawn(tester, NULL, 10);
}
