/* Wherever a tick lands in an allocation or a free, no block is lost or has two owners. */
// flags: --ticks 0 --shift 10
#include "units.h"

enum { BLOCKS = 10 };

static eos_pool_t pool;
static struct block { unsigned link, owners; } blocks[BLOCKS];
static unsigned freed;

static int take(int timeout) {
    struct block *block = eos_allocate_block(&pool, timeout);
    if (!block) return 0;
    CHECK(block >= blocks && block < blocks + BLOCKS && COUNT(block->owners) == 0);
    return 1;
}

static void give(void) {
    struct block *block = &blocks[COUNT(freed)];
    CHECK(block < blocks + BLOCKS);
    block->owners = 0;
    eos_free_block(&pool, block);
}

static void init(int queue_type) {
    memset(blocks, 0, sizeof blocks);
    eos_init_pool(&pool, blocks, BLOCKS, sizeof *blocks, queue_type);
    while (take(NO_WAIT)) {}
    freed = 0;
}

static void check_contents(void) {
    for (int index = 0; index < BLOCKS; index++) CHECK_EQUAL(blocks[index].owners, 1);
}

static void sweep_all(void) { sweep_taking_and_giving(); }
