/* A two-stage update among 100 tasks: a reader finds the shop open before anyone has stocked it. */
#define TASKS 100
#include "tasks.h"

static eos_mutex_t door, shelf;
static int is_open, is_stocked;

static void set(eos_mutex_t *lock, int *flag) {
    eos_lock_mutex(lock, FOREVER);
    *flag = 1;
    eos_unlock_mutex(lock);
}

static int get(eos_mutex_t *lock, int *flag) {
    eos_lock_mutex(lock, FOREVER);
    int value = *flag;
    eos_unlock_mutex(lock);
    return value;
}

TASK(clerk) {
#ifdef FIXED
    set(&shelf, &is_stocked);
    set(&door, &is_open);
#else
    set(&door, &is_open);
    set(&shelf, &is_stocked);
#endif
}

TASK(customer) {
    if (get(&door, &is_open)) assert(get(&shelf, &is_stocked));
}

void eos_user_main(void) {
    eos_init_mutex(&door);
    eos_init_mutex(&shelf);
    for (int i = 0; i < TASKS - 1; i++) spawn(clerk, 0, NORMAL);
    spawn(customer, 0, NORMAL);
}
