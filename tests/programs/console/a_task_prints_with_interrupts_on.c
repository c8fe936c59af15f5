/* However much it prints, a more urgent task wakes within a hundredth of a tick. */
// flags: --ticks 100
// bars: 20 of 5000
#include "../pc.h"

static int is_done;

TASK(prints) {
    for (int i = 0; i < 20; i++) printf("%05000d\n", 0);
    is_done = 1;
}

TASK(tester) {
    eos_sleep(1);
    for (long long before = nanoseconds(); !is_done; before = nanoseconds()) {
        eos_sleep(1);
        CHECK(nanoseconds() - before < 10100000);
    }
    CHECK(now() > 5);
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 5);
    spawn(prints, NULL, 10);
}
