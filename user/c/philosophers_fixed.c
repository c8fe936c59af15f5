/* philosophers.c, corrected: everyone takes the lower-numbered fork first, so no cycle can form.
 * No seed fails: make explore APP=philosophers_fixed */
#include <core/eos.h>

enum { SEATS = 3, MEALS = 20 };

static eos_mutex_t forks[SEATS];
static eos_tcb_t seats[SEATS];
static char stacks[SEATS][4096];

static void philosopher(void *arg) {
    int seat = (int)arg;
    eos_mutex_t *left = &forks[seat], *right = &forks[(seat + 1) % SEATS];
    eos_mutex_t *first = left < right ? left : right, *second = left < right ? right : left;
    for (int meal = 0; meal < MEALS; meal++) {
        eos_lock_mutex(first, 0);
        eos_lock_mutex(second, 0);
        eos_unlock_mutex(second);
        eos_unlock_mutex(first);
    }
    printf("philosopher %d has eaten\n", seat);
}

void eos_user_main(void) {
    for (int seat = 0; seat < SEATS; seat++) {
        eos_init_mutex(&forks[seat]);
        eos_create_task(&seats[seat], stacks[seat], sizeof stacks[seat], philosopher, (void *)seat, 20);
    }
}
