// status: 1
// prints: eos: error: page fault: a jump to address 0x0, through a null pointer\n ... at @call ... in culprit (tcb1)\n
#include "culprit.h"

static void (*volatile callback)(void);

TASK(culprit) {
    callback(); // @call
}
