/* At any size and alignment, in whatever order they come back, and it writes to no other byte. */
#include "../check.h"

enum { BLOCKS = 7, SIZE = 5 };
static eos_pool_t pool;
static char memory[1 + BLOCKS * SIZE + 1];

void eos_user_main(void) {
    char *blocks[BLOCKS];
    eos_init_pool(&pool, memory + 1, BLOCKS, SIZE, FIFO);
    for (int round = 1; round < BLOCKS; round++) {
        for (int i = 0; i < BLOCKS; i++) {
            blocks[i] = eos_allocate_block(&pool, NO_WAIT);
            unsigned offset = blocks[i] - (memory + 1);
            CHECK(offset < BLOCKS * SIZE && offset % SIZE == 0);
            memset(blocks[i], 'a' + i, SIZE);
        }
        CHECK_EQUAL(eos_allocate_block(&pool, NO_WAIT), NULL);
        for (int i = 0; i < BLOCKS; i++) {
            int which = i * round % BLOCKS;
            for (int byte = 0; byte < SIZE; byte++) CHECK_EQUAL(blocks[which][byte], 'a' + which);
            eos_free_block(&pool, blocks[which]);
        }
    }
    CHECK(memory[0] == 0 && memory[sizeof memory - 1] == 0);
    pass();
}
