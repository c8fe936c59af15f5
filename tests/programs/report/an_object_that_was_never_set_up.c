/* Zeros, garbage and a copy of a good object are all told from the real thing. */
// case: eos_acquire_semaphore(&semaphore, 0) => semaphore semaphore ... in eos_acquire_semaphore
// case: eos_release_semaphore(&copy) => semaphore copy ... in eos_release_semaphore
// case: eos_receive_message(&all.queues[1], notes, -1) => queue all.queues[1] ... in eos_receive_message
// case: eos_notify_condition(&all.condition) => condition all.condition ... in eos_notify_condition
// case: eos_lock_mutex(&all.mutex, 0) => mutex all.mutex ... in eos_lock_mutex
// case: eos_set_event(&all.event, 1) => event all.event ... in eos_set_event
// case: eos_allocate_block(&all.pool, 0) => pool all.pool ... in eos_allocate_block
// case: eos_trigger_counter(&all.counter) => counter all.counter ... in eos_trigger_counter
// case: eos_set_period(&all.task, 1) => task all.task ... in eos_set_period
// status: 1
// prints: eos: error: not initialised: ... called at @call\n ... in culprit (tcb1)\n
#include "culprit.h"

eos_semaphore_t semaphore, good, copy;
struct {
    eos_mqueue_t queues[2];
    eos_condition_t condition;
    eos_mutex_t mutex;
    eos_event_t event;
    eos_pool_t pool;
    eos_counter_t counter;
    eos_tcb_t task;
} all;

TASK(culprit) {
    memset(&all, 0xA5, sizeof all);
    eos_init_semaphore(&good, 1, FIFO);
    copy = good;
    CASE; // @call
}
