/* A spin on a volatile flag: equals take turns at each tick, so the one that is awaited gets to run. */
#include <stdatomic.h>

#include "../tasks.h"

static volatile int turn;
static int strokes;

TASK(player) {
    int me = (int)arg;
    for (int round = 0; round < 3; round++) {
        while (turn != me) {}
        atomic_signal_fence(memory_order_acquire); /* keeps the compiler from moving `strokes` */
        assert(strokes == 2 * round + me);
        strokes++;
        atomic_signal_fence(memory_order_release);
        turn = 1 - me;
    }
}

void eos_user_main(void) {
    spawn(player, 1, NORMAL);
    spawn(player, 0, NORMAL);
}
