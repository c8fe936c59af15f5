// like: glibc
#include <stdio.h>
#include <stdlib.h>

static void draw(unsigned seed) {
    unsigned short state[3] = {seed, 7, seed >> 16};
    for (int i = 0; i < 40; i++) {
        printf("%d %ld", rand_r(&seed), random());
        printf(" %.17g", drand48());
        printf(" %ld", lrand48());
        printf(" %ld", mrand48());
        printf(" %.17g", erand48(state));
        printf(" %ld", nrand48(state));
        printf(" %ld\n", jrand48(state));
    }
}

void eos_user_main(void) {
    unsigned seeds[] = {0, 1, 42, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF};
    draw(5);
    for (int i = 0; i < 6; i++) {
        srandom(seeds[i]);
        srand48(seeds[i]);
        draw(seeds[i]);
    }
}
