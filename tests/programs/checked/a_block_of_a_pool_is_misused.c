// flags: --check
// case: blocks[1][0] = 1 => use after free: this writes a free block of the pool pool\n ... freed at @free
// case: eos_free_block(&pool, blocks[1]) => freed twice: ... freed at @free
// case: blocks[3][8] = 1 => overrun: ... allocated at @allocate
// case: memset(blocks[0], 0, 40) => too small: the destination is to be 40 bytes
// status: 1
// prints: eos: error: ... @mistake, in culprit\n
#include "../report/culprit.h"

static eos_pool_t pool;
static int memory[5][8], *volatile blocks[4];

TASK(culprit) {
    eos_init_pool(&pool, memory, 5, sizeof memory[0], FIFO);
    for (int i = 0; i < 4; i++) blocks[i] = eos_allocate_block(&pool, NO_WAIT); // @allocate
    for (int i = 1; i < 3; i++) eos_free_block(&pool, blocks[i]); // @free
    CASE; // @mistake
}
