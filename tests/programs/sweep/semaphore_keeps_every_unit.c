/* Wherever a tick lands in an acquire or a release, no unit is lost, doubled or left unclaimed. */
// flags: --ticks 0 --shift 10
#include "semaphore.h"

static void sweep_all(void) { sweep_taking_and_giving(); }
