/* A home-made lock: testing the flag and setting it are two steps, so both threads get in. */
#include <stdatomic.h>

#include "shared.h"

static atomic_int busy;
static int jobs_printed;

THREAD(printer) {
#ifdef FIXED
    while (atomic_exchange(&busy, 1)) {}
#else
    while (busy) {}
    busy = 1;
#endif
    jobs_printed++;
    busy = 0;
    return NULL;
}

int main(void) {
    start(printer, 0);
    start(printer, 0);
    join_all();
    assert(jobs_printed == 2);
}
