#include "../pc.h"

static eos_pool_t pool;
static unsigned memory[10000];

/* Of the last block to be freed, and of the next allocation. */
static __attribute__((noinline)) unsigned cost(unsigned blocks) {
    eos_init_pool(&pool, memory, blocks, 4, FIFO);
    while (eos_allocate_block(&pool, NO_WAIT)) {}
    for (unsigned i = 0; i < blocks - 1; i++) eos_free_block(&pool, &memory[i]);
    long long began = nanoseconds();
    eos_free_block(&pool, &memory[blocks - 1]);
    eos_allocate_block(&pool, NO_WAIT);
    return nanoseconds() - began;
}

void eos_user_main(void) {
    CHECK(cost(10000) < 2 * cost(2));
    pass();
}
