/* Whichever call readies it. */
#include "../check.h"

static eos_semaphore_t semaphore, lock;
static eos_mqueue_t queue;
static eos_condition_t condition;
static eos_mutex_t mutex;
static eos_event_t event;
static eos_pool_t pool;
static eos_counter_t counter;
static eos_alarm_t alarm;
static char ring[1], block[4], message;
static volatile unsigned steps;

#define STEP(call) ((void)(call), steps++)
#define CHECK_SWITCHES(call) do { unsigned before = steps; call; CHECK_EQUAL(steps, before + 1); } while (0)

ALARM(releases) { eos_release_semaphore(&semaphore); }

TASK(urgent) {
    steps++;
    STEP(eos_acquire_semaphore(&semaphore, FOREVER));
    STEP(eos_acquire_semaphore(&semaphore, FOREVER));
    STEP(eos_receive_message(&queue, &message, FOREVER));
    eos_send_message(&queue, &message, FOREVER);
    STEP(eos_send_message(&queue, &message, FOREVER));
    STEP(eos_wait_condition(&condition, &lock));
    STEP(eos_wait_condition(&condition, &lock));
    STEP(eos_lock_mutex(&mutex, FOREVER));
    eos_unlock_mutex(&mutex);
    STEP(eos_wait_event(&event, 1, EOS_ANY, FOREVER));
    STEP(eos_allocate_block(&pool, FOREVER));
    STEP(eos_suspend_task(eos_get_current_task()));
    STEP(eos_change_priority(eos_get_current_task(), 30));
    STEP(eos_change_priority(eos_get_current_task(), 30));
}

TASK(tester) {
    eos_tcb_t *task;
    void *taken = eos_allocate_block(&pool, NO_WAIT);
    eos_lock_mutex(&mutex, FOREVER);
    eos_set_alarm(&counter, &alarm, 1, releases, NULL);
    CHECK_SWITCHES(task = spawn(urgent, NULL, 10));
    CHECK_SWITCHES(eos_release_semaphore(&semaphore));
    CHECK_SWITCHES(eos_trigger_counter(&counter));
    CHECK_SWITCHES(eos_send_message(&queue, &message, FOREVER));
    CHECK_SWITCHES(eos_receive_message(&queue, &message, FOREVER));
    CHECK_SWITCHES(eos_notify_condition(&condition));
    CHECK_SWITCHES(eos_broadcast_condition(&condition));
    CHECK_SWITCHES(eos_unlock_mutex(&mutex));
    CHECK_SWITCHES(eos_set_event(&event, 1));
    CHECK_SWITCHES(eos_free_block(&pool, taken));
    CHECK_SWITCHES(eos_resume_task(task));
    CHECK_SWITCHES(eos_change_priority(task, 10));
    CHECK_SWITCHES(eos_change_priority(eos_get_current_task(), 40));
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 0, FIFO);
    eos_init_semaphore(&lock, 0, FIFO);
    eos_init_mqueue(&queue, ring, 1, 1, FIFO);
    eos_init_condition(&condition, FIFO);
    eos_init_mutex(&mutex);
    eos_init_event(&event);
    eos_init_pool(&pool, block, 1, 4, FIFO);
    CHECK_EQUAL(eos_init_counter(&counter, 0), 0);
    spawn(tester, NULL, 20);
}
