// case: eos_free_block(&pool, NULL) => the pool pool
// case: eos_free_block(&pool, memory[3]) => the pool pool
// case: eos_free_block(&pool, memory[0] + 4) => the pool pool
// case: eos_free_block(&pool, freed) => already free ... the pool pool
// case: free(freed) => malloc ... in free
// case: heap = malloc(8), free(heap), free(heap) => already free ... in free
// status: 1
// prints: eos: error: invalid ... called at @call\n ... in culprit (tcb1)\n
#include "culprit.h"
#include <stdlib.h>

eos_pool_t pool;
char memory[4][8], *freed, *heap;

TASK(culprit) {
    eos_init_pool(&pool, memory, 3, 8, FIFO);
    for (int i = 0; i < 3; i++) freed = eos_allocate_block(&pool, NO_WAIT);
    eos_free_block(&pool, freed);
    CASE; // @call
}
