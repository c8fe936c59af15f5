/* For some of these, the compiler calls functions of its own. */
// cflags: -O0 -Wall -Wextra -Werror
// cflags: -Os -Wall -Wextra -Werror
#include "../check.h"

void eos_user_main(void) {
    volatile long long large = -10000000007, ten = 10;
    volatile unsigned long long huge = 0xF000000000000001;
    volatile double real = 1e19;
    volatile int three = 3;
    CHECK(large / ten == -1000000000 && large % ten == -7);
    CHECK(huge / ten == 1729382256910270464 && huge % ten == 1);
    CHECK((unsigned long long)real == 10000000000000000000u && (double)large == -10000000007.0);
    CHECK(__builtin_popcountll(huge) == 5 && __builtin_ctzll(huge - 1) == 60 && __builtin_popcount(three) == 2);
    pass();
}
