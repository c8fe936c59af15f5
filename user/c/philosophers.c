/* A deadlock. Each philosopher takes the left fork and then the right. If each is preempted between
 * the two, all wait for ever.
 *
 * An ordinary run passes, because each philosopher is done before a tick comes.
 * Find the timing that fails with: make explore APP=philosophers */
#include <core/eos.h>

enum { SEATS = 3, MEALS = 20 };

static eos_mutex_t forks[SEATS];
static eos_tcb_t seats[SEATS];
static char stacks[SEATS][4096];

static void philosopher(void *arg) {
    int seat = (int)arg;
    eos_mutex_t *left = &forks[seat], *right = &forks[(seat + 1) % SEATS];
    for (int meal = 0; meal < MEALS; meal++) {
        eos_lock_mutex(left, 0);
        eos_lock_mutex(right, 0);
        eos_unlock_mutex(right);
        eos_unlock_mutex(left);
    }
    printf("philosopher %d has eaten\n", seat);
}

void eos_user_main(void) {
    for (int seat = 0; seat < SEATS; seat++) {
        eos_init_mutex(&forks[seat]);
        eos_create_task(&seats[seat], stacks[seat], sizeof stacks[seat], philosopher, (void *)seat, 20);
    }
}
