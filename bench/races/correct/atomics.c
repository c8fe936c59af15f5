/* Atomics: an addition hands out the slots, and a compare-and-swap keeps the maximum. */
#include <stdatomic.h>

#include "../tasks.h"

enum { SLOTS = 30 };

static atomic_int next, highest;
static int uses[SLOTS];

TASK(worker) {
    for (int slot; (slot = atomic_fetch_add(&next, 1)) < SLOTS;) {
        uses[slot]++;
        int seen = highest;
        while (seen < slot && !atomic_compare_exchange_weak(&highest, &seen, slot)) {}
    }
}

TASK(auditor) {
    assert(highest == SLOTS - 1);
    for (int slot = 0; slot < SLOTS; slot++) assert(uses[slot] == 1);
}

void eos_user_main(void) {
    for (int i = 0; i < 3; i++) spawn(worker, 0, NORMAL);
    spawn(auditor, 0, LAST);
}
