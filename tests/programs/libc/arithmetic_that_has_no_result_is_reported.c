// cflags: -O0 -ftrapv
// case: div(most, zero) => division by zero
// case: lldiv(-0x7FFFFFFFFFFFFFFF - 1, -1) => integer overflow
// case: zero = most + 1 => integer overflow
// status: 1
// prints: @call
#include <stdlib.h>

volatile int most = 0x7FFFFFFF, zero;

void eos_user_main(void) {
    CASE; // @call
}
