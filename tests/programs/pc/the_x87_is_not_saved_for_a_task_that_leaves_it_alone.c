/* Turns between one task that uses it and one that does not never store its registers. */
#include "../check.h"

static struct { eos_tcb_t block; char stack[4096]; } user;
static const long double pi = 3.14159265358979323846264338327950288L;

static int is_saved(void) {
    for (unsigned i = 0; i + 10 <= sizeof user; i++) {
        if (memcmp((char *)&user + i, &pi, 10) == 0) return 1;
    }
    return 0;
}

TASK(uses) {
    __asm__ volatile("fldpi");
    for (;;) eos_schedule();
}

TASK(tester) {
    spin_until(3);
    CHECK(!is_saved());
    __asm__ volatile("fld1; fstp %%st" : : : "memory");
    CHECK(is_saved());
    pass();
}

void eos_user_main(void) {
    eos_create_task(&user.block, user.stack, sizeof user.stack, uses, NULL, 10);
    spawn(tester, NULL, 10);
}
