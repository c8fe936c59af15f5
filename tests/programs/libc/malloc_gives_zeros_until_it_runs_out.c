/* Then it gives null. What is freed can be had again, in one piece, and zero again. */
// flags: --memory 4
#include "../check.h"
#include <stdlib.h>

enum { SIZE = 50001 };
static char *blocks[100];

static int fill_the_heap(void) {
    int count = 0;
    for (char *block; (block = count % 2 ? malloc(SIZE) : calloc(SIZE / 3, 3)); blocks[count++] = block) {
        CHECK_EQUAL((uintptr_t)block % 16, 0);
        CHECK(block[0] == 0 && memcmp(block, block + 1, SIZE - 1) == 0);
        memset(block, 0xFF, SIZE);
    }
    for (int i = 0; i < count; i++) free(blocks[i]);
    return count;
}

void eos_user_main(void) {
    volatile size_t most = -1;
    CHECK(malloc(most) == NULL && malloc(most / 2 - 40) == NULL && calloc(most / 2 + 2, 2) == NULL);
    int count = fill_the_heap();
    CHECK(count > 40);
    CHECK_EQUAL(fill_the_heap(), count);
    CHECK(malloc(40 * SIZE) != NULL);
    free(NULL);
    free(malloc(0));
    pass();
}
