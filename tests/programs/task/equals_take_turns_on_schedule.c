#include "../check.h"

TASK(yields) {
    for (int turn = 0; turn < 3; turn++) {
        note(arg);
        eos_schedule();
    }
}

TASK(tester) {
    CHECK_NOTES("abcabcabc");
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 11);
    spawn(yields, "a", 10);
    spawn(yields, "b", 10);
    spawn(yields, "c", 10);
}
