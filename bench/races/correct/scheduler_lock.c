/* The scheduler lock: the movers take it, and the periodic reader is too urgent to need it. */
#include "../tasks.h"

static int left = 100, right;

TASK(mover) {
    for (int i = 0; i < 10; i++) {
        int8u_t state = eos_lock_scheduler();
        left--;
        right++;
        eos_restore_scheduler(state);
    }
}

TASK(reader) {
    for (int i = 0; i < 10; i++, eos_sleep(0)) assert(left + right == 100);
}

void eos_user_main(void) {
    spawn(mover, 0, NORMAL);
    spawn(mover, 0, NORMAL);
    eos_set_period(spawn(reader, 0, URGENT), 2);
}
