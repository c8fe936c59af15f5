// case: KIND(SEMAPHORE), eos_init_semaphore(&semaphore, 0, FIFO) => in use: semaphore
// case: KIND(RECEIVE), eos_init_mqueue(&queue, memory, 1, 1, FIFO) => in use: queue
// case: KIND(SEND), eos_init_mqueue(&queue, memory, 1, 1, FIFO) => in use: queue
// case: KIND(POOL), eos_init_pool(&pool, memory, 1, 4, FIFO) => in use: pool
// case: KIND(CONDITION), eos_init_condition(&condition, FIFO) => in use: condition
// case: KIND(MUTEX), eos_init_mutex(&mutex) => in use: mutex
// case: KIND(EVENT), eos_init_event(&event) => in use: event
// case: eos_init_counter(eos_get_system_timer(), 0) => while alarms are set on it
// status: 1
// prints: eos: error: in use: ... called at @call\n
#include "../wait/kinds.h"

#define KIND(kind) set_up(kind, FIFO), start(0, waits, "", 5)

TASK(culprit) {
    CASE; // @call
}

void eos_user_main(void) {
    spawn(culprit, NULL, 10);
}
