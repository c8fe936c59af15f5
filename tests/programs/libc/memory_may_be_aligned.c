// like: glibc
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void eos_user_main(void) {
    /* More in all than the machine has, so each block must come back whole. */
    unsigned misaligned = 0, failed = 0;
    for (int round = 0; round < 3000; round++) {
        size_t alignment = (size_t)8 << round % 18;
        void *one = aligned_alloc(alignment, 8), *other = NULL;
        failed += !one + posix_memalign(&other, alignment, 100);
        misaligned += (uintptr_t)one % alignment + (uintptr_t)other % alignment;
        other = realloc(strcpy(other, "kept"), 200);
        failed += strcmp(other, "kept") != 0;
        free(one);
        free(other);
    }
    printf("%u %u\n", misaligned, failed);

    void *untouched = NULL;
    volatile size_t most = -1;
    printf("%d %d", posix_memalign(&untouched, 24, 1), posix_memalign(&untouched, 2, 1));
    printf(" %d %d\n", posix_memalign(&untouched, 64, most), untouched == NULL);
    errno = 0;
    printf("%d", malloc(most) == NULL);
    perror(" malloc");
}
