/* On every kind of object, even where the caller could not wait. */
#include "../check.h"

static eos_semaphore_t semaphore;
static eos_mqueue_t empty, full;
static eos_mutex_t mutex;
static eos_event_t event;
static eos_pool_t pool;
static char rings[2], block[4], message;

static void try_all(int32s_t timeout) {
    CHECK_EQUAL(eos_acquire_semaphore(&semaphore, timeout), 0);
    CHECK_EQUAL(eos_receive_message(&empty, &message, timeout), 0);
    CHECK_EQUAL(eos_send_message(&full, &message, timeout), 0);
    CHECK_EQUAL(eos_wait_event(&event, 1, EOS_ANY, timeout), 0);
    CHECK_EQUAL(eos_allocate_block(&pool, timeout), NULL);
    if (eos_get_irq() < 0) CHECK_EQUAL(eos_lock_mutex(&mutex, timeout), 0);
}

HANDLER(tries) { try_all(-1); }

TASK(holds) {
    eos_lock_mutex(&mutex, FOREVER);
    eos_sleep(0);
}

TASK(tester) {
    try_all(-1);
    try_all(-2);
    try_all(-0x7FFFFFFF - 1);
    RAISE(5);
    CHECK_EQUAL(now(), 0);
    try_all(2);
    CHECK_EQUAL(now(), 6 * 2);
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 0, FIFO);
    eos_init_mqueue(&empty, &rings[0], 1, 1, FIFO);
    eos_init_mqueue(&full, &rings[1], 1, 1, FIFO);
    eos_send_message(&full, &message, FOREVER);
    eos_init_mutex(&mutex);
    eos_init_event(&event);
    eos_init_pool(&pool, block, 1, 4, FIFO);
    eos_allocate_block(&pool, FOREVER);
    eos_set_interrupt_handler(5, tries, NULL);
    spawn(holds, NULL, 10);
    spawn(tester, NULL, 20);
}
