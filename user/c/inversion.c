/* Priority inversion with a semaphore, and its cure with a mutex.
 *
 * `low` holds a lock that `high` needs, and `medium` needs no lock, only the CPU. With a semaphore,
 * medium keeps low from finishing, and so delays high, which outranks it. With a mutex, low inherits
 * high's priority until it unlocks. See it with: make trace APP=inversion */
#include <core/eos.h>

enum { SECOND_ROUND = 14 };

static eos_semaphore_t semaphore;
static eos_mutex_t mutex;

static eos_tcb_t high_task, medium_task, low_task;
static char stacks[3][4096];

static int32u_t now(void) { return eos_get_system_timer()->tick; }

static void sleep_until(int32u_t tick) {
    int ticks = tick - now();
    if (ticks > 0) eos_sleep(ticks);
}

/* Keeps the CPU until it has seen the tick change so many times. */
static void work(int ticks) {
    while (ticks-- > 0) {
        for (int32u_t began = now(); now() == began;) {}
    }
}

static void high(void *arg) {
    (void)arg;
    sleep_until(1);
    eos_acquire_semaphore(&semaphore, 0);
    printf("with a semaphore, high waited %u ticks\n", now() - 1);
    eos_release_semaphore(&semaphore);

    sleep_until(SECOND_ROUND + 1);
    eos_lock_mutex(&mutex, 0);
    printf("with a mutex, high waited %u ticks\n", now() - (SECOND_ROUND + 1));
    eos_unlock_mutex(&mutex);
}

static void medium(void *arg) {
    (void)arg;
    sleep_until(2);
    work(7);
    sleep_until(SECOND_ROUND + 2);
    work(7);
}

static void low(void *arg) {
    (void)arg;
    eos_acquire_semaphore(&semaphore, 0);
    work(4);
    eos_release_semaphore(&semaphore);

    sleep_until(SECOND_ROUND);
    eos_lock_mutex(&mutex, 0);
    work(4);
    eos_unlock_mutex(&mutex);
}

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 1, PRIORITY);
    eos_init_mutex(&mutex);
    eos_create_task(&high_task, stacks[0], sizeof stacks[0], high, NULL, 10);
    eos_create_task(&medium_task, stacks[1], sizeof stacks[1], medium, NULL, 20);
    eos_create_task(&low_task, stacks[2], sizeof stacks[2], low, NULL, 30);
}
