// case: eos_create_task(&task, stack, 256, culprit, NULL, 64) => priority 64 for task
// case: eos_change_priority(&tcb1, 256) => priority 256 for tcb1
// case: eos_create_task(&task, stack, EOS_MIN_STACK - 1, culprit, NULL, 1) => stack size 255 for task ... 256
// case: eos_create_task(&task, stack + sizeof stack, 16384, culprit, NULL, 1) => size 16384 for task ... lowest
// case: eos_init_mqueue(&queue, stack, 1000, 100, FIFO) => size 100000 for queue
// case: eos_create_task(&task, NULL, 256, culprit, NULL, 1) => stack ... for task
// case: eos_create_task(&task, stack, 256, NULL, NULL, 1) => entry ... for task
// case: eos_init_semaphore(&semaphore, 0, 2) => queue type 2 for semaphore ... FIFO
// case: eos_init_condition(&condition, 256) => queue type 256 for condition
// case: eos_init_mqueue(&queue, stack, 1, 1, 2) => queue type 2 for queue
// case: eos_init_mqueue(&queue, stack, 1, 0, FIFO) => message size 0 for queue
// case: eos_init_mqueue(&queue, stack, 0, 1, FIFO) => queue size 0 for queue
// case: eos_init_pool(&pool, stack, 1, 3, FIFO) => block size 3 for pool
// case: eos_init_pool(&pool, stack, 0x40000001, 4, FIFO) => size ... for pool
// case: eos_wait_event(&event, 0, EOS_ANY, 0) => mask 0 for event
// case: eos_wait_event(&event, 1, 4, 0) => mode 4 for event
// case: hal_enable_irq_line(16) => line 16 ... in hal_enable_irq_line
// status: 1
// prints: eos: error: invalid ... called at @call\n ... in culprit (tcb1)\n
#include "culprit.h"

eos_tcb_t task;
char stack[256];
eos_semaphore_t semaphore;
eos_condition_t condition;
eos_mqueue_t queue;
eos_pool_t pool;
eos_event_t event;

TASK(culprit) {
    eos_init_event(&event);
    CASE; // @call
}
