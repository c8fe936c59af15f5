/* A torn 64-bit value: one thread carries into the high half between another's reads of the two. */
#include "shared.h"

#ifdef FIXED
static _Atomic unsigned long long microseconds = 0xFFFFFFFF - 15000;
#else
static volatile unsigned long long microseconds = 0xFFFFFFFF - 15000;
#endif

THREAD(keeps_time) {
    for (int i = 0; i < 3; i++, usleep(10000)) microseconds += 10000;
    return NULL;
}

int main(void) {
    unsigned long long began = microseconds, now;
    start(keeps_time, 0);
    do {
        sched_yield();
        now = microseconds;
        assert(now - began < 0x80000000);
    } while (now < 0x100000000);
    join_all();
}
