/* Also when the tick wakes a more urgent task. */
// case: 6
// case: 1
#include "../check.h"

TASK(spins) {
    for (;;) {
        note(arg);
        spin_until(now() + 1);
    }
}

TASK(tester) {
    while (now() < 6) eos_sleep(CASE);
    CHECK_NOTES("abcabc");
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 5);
    spawn(spins, "a", 10);
    spawn(spins, "b", 10);
    spawn(spins, "c", 10);
}
