/* One unlocked update after long work: each task sieves its own range, and then adds to the total. */
#include "tasks.h"

enum { RANGE = 2500 };

static eos_mutex_t lock;
static char composite[2 * RANGE];
static int primes;

TASK(sieve) {
    int from = (int)arg * RANGE, to = from + RANGE, found = 0;
    for (int factor = 2; factor * factor < to; factor++) {
        int first = from > factor ? (from + factor - 1) / factor * factor : 2 * factor;
        for (int n = first; n < to; n += factor) composite[n] = 1;
    }
    for (int n = from; n < to; n++) found += n >= 2 && !composite[n];
#ifdef FIXED
    eos_lock_mutex(&lock, FOREVER);
#endif
    primes += found;
#ifdef FIXED
    eos_unlock_mutex(&lock);
#endif
}

TASK(auditor) { assert(primes == 669); }

void eos_user_main(void) {
    eos_init_mutex(&lock);
    spawn(sieve, 0, NORMAL);
    spawn(sieve, 1, NORMAL);
    spawn(auditor, 0, LAST);
}
