/* Check then act: a semaphore's count is read to avoid waiting, and the unit is gone by the acquire. */
#include "tasks.h"

static eos_semaphore_t tickets;

TASK(buyer) {
#ifdef FIXED
    int bought = eos_acquire_semaphore(&tickets, AT_ONCE);
#else
    int bought = tickets.count > 0 && eos_acquire_semaphore(&tickets, FOREVER);
#endif
    printf("buyer %d %s\n", (int)arg, bought ? "has a ticket" : "goes home");
}

void eos_user_main(void) {
    eos_init_semaphore(&tickets, 2, FIFO);
    for (int i = 0; i < 3; i++) spawn(buyer, i, NORMAL);
}
