/* One unlocked update against a periodic thread: a refund is added while the meter charges. */
#include "shared.h"

enum { CHARGES = 10 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int credit = 100;

THREAD(meter) {
    pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){10});
    for (int i = 0; i < CHARGES; i++) {
        usleep(40000);
        pthread_mutex_lock(&lock);
        credit -= 1;
        pthread_mutex_unlock(&lock);
    }
    return NULL;
}

int main(void) {
    start(meter, 0);
#ifdef FIXED
    pthread_mutex_lock(&lock);
#endif
    credit += 50;
#ifdef FIXED
    pthread_mutex_unlock(&lock);
#endif
    join_all();
    assert(credit == 150 - CHARGES);
}
