/* One unlocked update after long work: each thread sieves its own range, and then adds to the total. */
#include "shared.h"

enum { RANGE = 2500 };

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char composite[2 * RANGE];
static int primes;

THREAD(sieve) {
    int from = (int)arg * RANGE, to = from + RANGE, found = 0;
    for (int factor = 2; factor * factor < to; factor++) {
        int first = from > factor ? (from + factor - 1) / factor * factor : 2 * factor;
        for (int n = first; n < to; n += factor) composite[n] = 1;
    }
    for (int n = from; n < to; n++) found += n >= 2 && !composite[n];
#ifdef FIXED
    pthread_mutex_lock(&lock);
#endif
    primes += found;
#ifdef FIXED
    pthread_mutex_unlock(&lock);
#endif
    return NULL;
}

int main(void) {
    start(sieve, 0);
    start(sieve, 1);
    join_all();
    assert(primes == 669);
}
