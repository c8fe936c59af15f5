#include "../check.h"

/* Calls itself for ever, fills its frames, and takes its time if it is asked to. */
static inline void recurse(int delay) {
    volatile int filler[6] = {-1, 0, 1, 0x12345678, delay, (int)recurse};
    for (int i = 0; i < delay; i++) filler[0] += i;
    if (filler[2]) recurse(delay);
    filler[1]++;
}
