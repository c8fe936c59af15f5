// case: assert(now() == 99) => assertion failed: now() == 99\n
// case: abort() => aborted
// status: 1
// prints: eos: error: panic: ... at @call\n ... in culprit (tcb1)\n
#include "culprit.h"
#include <assert.h>
#include <stdlib.h>

TASK(culprit) {
    CASE; // @call
}
