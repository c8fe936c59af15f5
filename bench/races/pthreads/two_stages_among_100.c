/* A two-stage update among 100 threads: a reader finds the shop open before anyone has stocked it. */
#include "shared.h"

static pthread_mutex_t door = PTHREAD_MUTEX_INITIALIZER, shelf = PTHREAD_MUTEX_INITIALIZER;
static int is_open, is_stocked;

static void set(pthread_mutex_t *lock, int *flag) {
    pthread_mutex_lock(lock);
    *flag = 1;
    pthread_mutex_unlock(lock);
}

static int get(pthread_mutex_t *lock, int *flag) {
    pthread_mutex_lock(lock);
    int value = *flag;
    pthread_mutex_unlock(lock);
    return value;
}

THREAD(clerk) {
#ifdef FIXED
    set(&shelf, &is_stocked);
    set(&door, &is_open);
#else
    set(&door, &is_open);
    set(&shelf, &is_stocked);
#endif
    return NULL;
}

THREAD(customer) {
    if (get(&door, &is_open)) assert(get(&shelf, &is_stocked));
    return NULL;
}

int main(void) {
    for (int i = 0; i < 99; i++) start(clerk, 0);
    start(customer, 0);
    join_all();
}
