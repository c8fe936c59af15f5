/* A home-made lock: testing the flag and setting it are two steps, so both tasks get in. */
#include <stdatomic.h>

#include "tasks.h"

static atomic_int busy;
static int jobs_printed;

TASK(printer) {
#ifdef FIXED
    while (atomic_exchange(&busy, 1)) {}
#else
    while (busy) {}
    busy = 1;
#endif
    jobs_printed++;
    busy = 0;
}

TASK(auditor) { assert(jobs_printed == 2); }

void eos_user_main(void) {
    spawn(printer, 0, NORMAL);
    spawn(printer, 0, NORMAL);
    spawn(auditor, 0, LAST);
}
