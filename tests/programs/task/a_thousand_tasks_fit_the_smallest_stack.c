/* The stated minimum is enough for the kernel's calls and for an interrupt. */
#include "../check.h"

enum { TASKS = 1000 };
static eos_tcb_t tasks[TASKS];
static char stacks[TASKS][EOS_MIN_STACK + 1];
static eos_semaphore_t gate, done;
static eos_mutex_t mutex;
static eos_mqueue_t queue;
static eos_event_t event;
static eos_condition_t condition;
static char ring[1], message;

TASK(works) {
    eos_acquire_semaphore(&gate, 1);
    eos_receive_message(&queue, &message, 1);
    eos_wait_event(&event, 1, EOS_ANY, 1);
    eos_broadcast_condition(&condition);
    eos_lock_mutex(&mutex, FOREVER);
    eos_schedule();
    RAISE(5);
    eos_unlock_mutex(&mutex);
    eos_release_semaphore(&done);
}

TASK(tester) {
    for (int i = 0; i < TASKS; i++) CHECK_EQUAL(eos_acquire_semaphore(&done, 30), 1);
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&gate, 0, PRIORITY);
    eos_init_semaphore(&done, 0, FIFO);
    eos_init_mutex(&mutex);
    eos_init_mqueue(&queue, ring, 1, 1, PRIORITY);
    eos_init_event(&event);
    eos_init_condition(&condition, FIFO);
    for (int i = 0; i < TASKS; i++) eos_create_task(&tasks[i], stacks[i], EOS_MIN_STACK, works, NULL, i % 64);
    spawn(tester, NULL, 0);
}
