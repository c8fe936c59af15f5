/* The console is full. Emptying all of it would take a hundred times as long as ten bytes do. */
// bars: 1 of 4095
// prints: \nten bytes\npassed
#include "../pc.h"

static long long spent;

HANDLER(prints) {
    printf("%04095d\n", 0);
    long long began = nanoseconds();
    printf("ten bytes\n");
    spent = nanoseconds() - began;
}

TASK(tester) {
    RAISE(5);
    CHECK(spent < 100000);
    pass();
}

void eos_user_main(void) {
    eos_set_interrupt_handler(5, prints, NULL);
    spawn(tester, NULL, 10);
}
