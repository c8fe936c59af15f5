/* Only once the last alarm has fired. Each task is listed with what it waits for. */
// status: 1
// prints: eos: error: deadlock: ... during tick 7\n
// prints: acquirer ... waits for sem (a semaphore) since tick 2, at @acquire\n
// prints: receiver ... waits for mq1.getsem (a message) since tick 0, at @receive\n
// prints: sender ... waits for mq2.putsem (room in a full queue) since tick 0, at @send\n
// prints: allocator ... waits for pool (a free block) since tick 0, at @allocate\n
// prints: listener ... waits for changed (a condition) since tick 0, at @listen\n
// prints: watcher ... waits for flags (event flags) since tick 0, at @watch\n
#include "../check.h"

static eos_semaphore_t sem, lock;
static eos_mqueue_t mq1, mq2;
static eos_pool_t pool;
static eos_condition_t changed;
static eos_event_t flags;
static eos_alarm_t alarm;
static char rings[2], block[4], message;

ALARM(does_nothing) {}

TASK(acquirer) {
    eos_sleep(2);
    eos_acquire_semaphore(&sem, FOREVER); // @acquire
}

TASK(receiver) { eos_receive_message(&mq1, &message, FOREVER); } // @receive
TASK(sender) { while (eos_send_message(&mq2, &message, FOREVER)) {} } // @send
TASK(allocator) { while (eos_allocate_block(&pool, FOREVER)) {} } // @allocate
TASK(listener) { eos_wait_condition(&changed, &lock); } // @listen
TASK(watcher) { eos_wait_event(&flags, 1, EOS_ANY, FOREVER); } // @watch

void eos_user_main(void) {
    void (*entries[])(void *) = {acquirer, receiver, sender, allocator, listener, watcher};
    for (int i = 0; i < 6; i++) spawn(entries[i], NULL, 10);
    eos_init_semaphore(&sem, 0, FIFO);
    eos_init_semaphore(&lock, 0, FIFO);
    eos_init_mqueue(&mq1, &rings[0], 1, 1, FIFO);
    eos_init_mqueue(&mq2, &rings[1], 1, 1, FIFO);
    eos_init_pool(&pool, block, 1, 4, FIFO);
    eos_init_condition(&changed, FIFO);
    eos_init_event(&flags);
    eos_set_alarm(eos_get_system_timer(), &alarm, 7, does_nothing, NULL);
}
