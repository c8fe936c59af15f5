/* A ring with one writer and one reader: each moves only its own atomic index. */
#include <stdatomic.h>

#include "../tasks.h"

enum { SLOTS = 4, ITEMS = 12 };

static int ring[SLOTS];
static atomic_int put, taken;

TASK(writer) {
    for (int i = 0; i < ITEMS; i++) {
        while (put - taken == SLOTS) eos_schedule();
        ring[i % SLOTS] = i;
        put = i + 1;
    }
}

TASK(reader) {
    for (int i = 0; i < ITEMS; i++) {
        while (put == taken) eos_schedule();
        assert(ring[i % SLOTS] == i);
        taken = i + 1;
    }
}

void eos_user_main(void) {
    spawn(writer, 0, NORMAL);
    spawn(reader, 0, NORMAL);
}
