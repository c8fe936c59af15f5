/* They end by spinning, which only the tick limit stops. */
// flags: --ticks 24
// cflags: -O0 -Wall -Wextra -Werror
// prints: sum 20000.000000\n
// prints: sum 20000.000000\n
// prints: sum 20000.000000\n
// prints: sum 20000.000000\n
// prints: eos: stopped at the tick limit
#include "../check.h"

TASK(adds) {
    double sum = 0, step = 0.125;
    for (int i = 0; i < 160000; i++) sum += step;
    CHECK(now() >= 4);
    PRINT("sum %f\n", sum);
    while (1) {}
}

void eos_user_main(void) {
    for (int i = 0; i < 4; i++) spawn(adds, NULL, 10);
}
