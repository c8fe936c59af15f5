/* Every kind of wait behind one face, so that a rule is checked for them all. */
#include "../check.h"

enum kind { SEMAPHORE, RECEIVE, SEND, POOL, CONDITION, MUTEX, EVENT };

static enum kind kind;
static eos_semaphore_t semaphore;
static eos_mqueue_t queue;
static eos_pool_t pool;
static eos_condition_t condition;
static eos_mutex_t mutex;
static eos_event_t event;
static char memory[8][4], message[4];
static unsigned freed;

/* Makes an object on which the next `take` has to wait. */
static inline void set_up(enum kind wanted, int8u_t queue_type) {
    kind = wanted;
    freed = 0;
    eos_init_semaphore(&semaphore, 0, queue_type);
    eos_init_mqueue(&queue, memory, 8, 4, queue_type);
    eos_init_pool(&pool, memory, 8, 4, queue_type);
    eos_init_condition(&condition, queue_type);
    eos_init_mutex(&mutex);
    eos_init_event(&event);
    while (kind == SEND && eos_send_message(&queue, message, NO_WAIT)) {}
    while (kind == POOL && eos_allocate_block(&pool, NO_WAIT)) {}
    if (kind == MUTEX) eos_lock_mutex(&mutex, NO_WAIT);
}

/* Returns whether it succeeded. A mutex is passed straight on. */
static inline int take(int32s_t timeout) {
    switch (kind) {
    case SEMAPHORE: return eos_acquire_semaphore(&semaphore, timeout);
    case RECEIVE: return eos_receive_message(&queue, message, timeout) != 0;
    case SEND: return eos_send_message(&queue, message, timeout) != 0;
    case POOL: return eos_allocate_block(&pool, timeout) != NULL;
    case CONDITION: return eos_wait_condition(&condition, &semaphore), 1;
    case MUTEX: return eos_lock_mutex(&mutex, timeout) && (eos_unlock_mutex(&mutex), 1);
    default: return eos_wait_event(&event, 1, EOS_CLEAR, timeout);
    }
}

/* Lets one `take` succeed. */
static inline void give(void) {
    switch (kind) {
    case SEMAPHORE: eos_release_semaphore(&semaphore); break;
    case RECEIVE: eos_send_message(&queue, message, NO_WAIT); break;
    case SEND: eos_receive_message(&queue, message, NO_WAIT); break;
    case POOL: eos_free_block(&pool, memory[freed++]); break;
    case CONDITION: eos_notify_condition(&condition); break;
    case MUTEX: eos_unlock_mutex(&mutex); break;
    default: eos_set_event(&event, 1);
    }
}

/* Starts one of four waiters, and lets it run until it waits. */
static inline eos_tcb_t *start(int index, void (*entry)(void *), const char *name, unsigned priority) {
    static eos_tcb_t tasks[4];
    static char stacks[4][4096];
    eos_create_task(&tasks[index], stacks[index], 4096, entry, (void *)name, priority);
    eos_sleep(1);
    return &tasks[index];
}

static inline void waits(void *name) { note(take(FOREVER) ? name : "?"); }
