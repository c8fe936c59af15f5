/* An ignored result: a thread whose wait has timed out goes on as if it had the lock. */
#include "shared.h"

static sem_t lock;
static int stock = 10;

static int wait_a_second(void) { return sem_timedwait(&lock, &(struct timespec){time(NULL) + 1, 0}); }

THREAD(seller) {
#ifdef FIXED
    while (wait_a_second() != 0) {}
#else
    wait_a_second();
#endif
    stock--;
    sem_post(&lock);
    return NULL;
}

int main(void) {
    sem_init(&lock, 0, 1);
    start(seller, 0);
    start(seller, 0);
    join_all();
    assert(stock == 8);
}
