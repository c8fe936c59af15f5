// flags: --check
// case: table[eight] = 1 => index 8 of an array of the type int ... [8]\n
// case: printf("%d", table[7 - eight]) => index -1 of
// case: volatile char local[3]; local[eight] = 1; (void)local => index 8 of
// status: 1
// prints: eos: error: out of bounds: ... @index, in culprit\n
#include "../report/culprit.h"

int table[8];
static volatile int eight = 8;

TASK(culprit) {
    CASE; // @index
}
