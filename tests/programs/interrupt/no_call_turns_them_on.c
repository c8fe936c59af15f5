/* Not even for a moment: a tick is pending all along, and never gets in. */
#include "../pc.h"
#include <stdlib.h>

static eos_semaphore_t semaphore, lock;
static eos_mqueue_t queue;
static eos_condition_t condition;
static eos_mutex_t mutex;
static eos_event_t event;
static eos_pool_t pool;
static eos_counter_t counter;
static eos_alarm_t alarm;
static char ring[1], block[4], message;

#define STAYS_OFF(call) ((void)(call), CHECK(!interrupts_are_on() && (requested(FIRST_PIC) & 1) && now() == 0))

ALARM(rings) {}
TASK(acquires) { eos_acquire_semaphore(&semaphore, 9); }
TASK(receives) { eos_receive_message(&queue, &message, 9); }
TASK(locks) { eos_lock_mutex(&mutex, 9); }
TASK(awaits_flags) { eos_wait_event(&event, 1, EOS_CLEAR, 9); }
TASK(awaits_notice) { eos_wait_condition(&condition, &lock); }

TASK(tester) {
    eos_lock_mutex(&mutex, FOREVER);
    eos_tcb_t *task, *self = eos_get_current_task(), *locker = spawn(locks, NULL, 9);
    void (*waiters[])(void *) = {acquires, receives, awaits_flags, awaits_notice, awaits_notice};
    for (int i = 0; i < 5; i++) spawn(waiters[i], NULL, 5);
    eos_disable_interrupt();
    while (!(requested(FIRST_PIC) & 1)) {}

    STAYS_OFF(eos_release_semaphore(&semaphore));
    STAYS_OFF(eos_acquire_semaphore(&semaphore, FOREVER));
    STAYS_OFF(eos_acquire_semaphore(&semaphore, NO_WAIT));
    STAYS_OFF(eos_send_message(&queue, &message, FOREVER));
    STAYS_OFF(eos_receive_message(&queue, &message, FOREVER));
    STAYS_OFF(eos_notify_condition(&condition));
    STAYS_OFF(eos_broadcast_condition(&condition));
    STAYS_OFF(eos_set_event(&event, 3));
    STAYS_OFF(eos_wait_event(&event, 2, EOS_ANY, FOREVER));
    STAYS_OFF(eos_clear_event(&event, 2));
    STAYS_OFF(eos_change_priority(locker, 8));
    STAYS_OFF(eos_unlock_mutex(&mutex));
    STAYS_OFF(eos_lock_mutex(&mutex, NO_WAIT));
    STAYS_OFF(eos_init_pool(&pool, block, 1, 4, FIFO));
    STAYS_OFF(eos_free_block(&pool, eos_allocate_block(&pool, FOREVER)));
    STAYS_OFF(task = spawn(acquires, NULL, 0));
    STAYS_OFF(eos_suspend_task(task));
    STAYS_OFF(eos_resume_task(task));
    STAYS_OFF(eos_destroy_task(task));
    STAYS_OFF(eos_set_period(self, 3));
    STAYS_OFF(eos_get_period(self) + eos_get_overruns(self) + eos_get_priority(self));
    STAYS_OFF(eos_schedule());
    STAYS_OFF(eos_restore_scheduler(eos_lock_scheduler()));
    STAYS_OFF(eos_init_counter(&counter, 0));
    STAYS_OFF(eos_set_alarm(&counter, &alarm, 1, rings, NULL));
    STAYS_OFF(eos_trigger_counter(&counter));
    STAYS_OFF(eos_set_interrupt_handler(5, NULL, NULL));
    STAYS_OFF(eos_enable_irq_line(5));
    STAYS_OFF(eos_disable_irq_line(5));
    STAYS_OFF(free(malloc(rand() % 100)));
    STAYS_OFF(printf("%5000s\n", "more than the console's buffer holds"));
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 0, FIFO);
    eos_init_semaphore(&lock, 0, FIFO);
    eos_init_mqueue(&queue, ring, 1, 1, FIFO);
    eos_init_condition(&condition, FIFO);
    eos_init_mutex(&mutex);
    eos_init_event(&event);
    spawn(tester, NULL, 20);
}
