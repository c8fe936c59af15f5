// flags: --ticks 100
#include "kinds.h"

static void wake_four(enum kind kind, int8u_t queue_type) {
    set_up(kind, queue_type);
    start(0, waits, "30 ", 30);
    start(1, waits, "10a ", 10);
    start(2, waits, "20 ", 20);
    start(3, waits, "10b ", 10);
    for (int i = 0; i < (kind == MUTEX ? 1 : 4); i++) give();
}

TASK(tester) {
    for (enum kind kind = SEMAPHORE; kind <= CONDITION; kind++) {
        wake_four(kind, FIFO);
        CHECK_NOTES("30 10a 20 10b ");
    }
    for (enum kind kind = SEMAPHORE; kind <= EVENT; kind++) {
        wake_four(kind, PRIORITY);
        CHECK_NOTES("10a 10b 20 30 ");
    }
    pass();
}

void eos_user_main(void) {
    spawn(tester, NULL, 40);
}
