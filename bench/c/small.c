/* Uses only tasks, semaphores and queues, so that its code can be measured. */
#include <core/eos.h>

static eos_tcb_t task;
static eos_semaphore_t semaphore;
static eos_mqueue_t queue;
static char stack[4096], ring[1];

static void user_task(void *message) {
    eos_release_semaphore(&semaphore);
    eos_acquire_semaphore(&semaphore, 1);
    eos_send_message(&queue, message, 0);
    eos_receive_message(&queue, message, 0);
    eos_schedule();
    eos_sleep(1);
}

void eos_user_main(void) {
    static char message;
    eos_init_semaphore(&semaphore, 0, FIFO);
    eos_init_mqueue(&queue, ring, 1, 1, FIFO);
    eos_create_task(&task, stack, sizeof stack, user_task, &message, 0);
}
