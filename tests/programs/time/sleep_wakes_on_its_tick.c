// flags: --ticks 0 --start 0xFFFFFFF0
#include "../check.h"

TASK(sleeps) {
    unsigned began = now();
    eos_sleep((unsigned)arg);
    CHECK_EQUAL(now() - began, arg);
    note("z");
}

TASK(tester) {
    static const unsigned lengths[] = {1000, 1, 16, 31, 32, 33, 64, 256, 0x80000000, 0xFFFFFFFF};
    for (int i = 0; i < 10; i++) spawn(sleeps, (void *)lengths[i], 10);
    eos_sleep(1001);
    CHECK_NOTES("zzzzzzzz");
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 20);
}
