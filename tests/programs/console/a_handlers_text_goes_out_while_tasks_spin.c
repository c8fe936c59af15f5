/* A reset flushes nothing, so what appears had left before it. Nor does it hold up a waking task. */
// status: 1
// bars: 1 of 400
// prints: 0\neos: error: the machine has reset
#include "../pc.h"

HANDLER(prints) { printf("%0400d\n", 0); }

TASK(spins) {
    for (;;) {}
}

TASK(tester) {
    eos_sleep(1);
    long long began = nanoseconds();
    RAISE(5);
    eos_sleep(1);
    CHECK(nanoseconds() - began < 10100000);
    eos_sleep(35);
    out(0x64, 0xFE);
}

void eos_user_main(void) {
    eos_set_interrupt_handler(5, prints, NULL);
    spawn(tester, NULL, 10);
    spawn(spins, NULL, 20);
}
