/* In a queue by priority, that is. In a FIFO queue a task keeps its place. */
// flags: --ticks 100
#include "kinds.h"

static void reorder(enum kind kind, int8u_t queue_type) {
    set_up(kind, queue_type);
    eos_tcb_t *a = start(0, waits, "a", 10);
    start(1, waits, "b", 20);
    eos_tcb_t *c = start(2, waits, "c", 30);
    eos_change_priority(a, 20);
    eos_change_priority(c, 5);
    for (int i = 0; i < (kind == MUTEX ? 1 : 3); i++) give();
}

TASK(tester) {
    for (enum kind kind = SEMAPHORE; kind <= EVENT; kind++) {
        reorder(kind, PRIORITY);
        CHECK_NOTES("cba");
    }
    reorder(SEMAPHORE, FIFO);
    CHECK_NOTES("abc");
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 40);
}
