// flags: --ticks=0
#include "../check.h"

static void *volatile last;

TASK(take_turns) {
    while (now() < 30) {
        CHECK(last != arg);
        last = arg;
        for (volatile int work = 0; work < 100; work++) {}
        eos_schedule();
    }
    pass();
}

void eos_user_main(void) {
    spawn(take_turns, "a", 10);
    spawn(take_turns, "b", 10);
}
