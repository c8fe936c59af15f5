/* The wrong lock: those who enter and those who leave guard one count with a mutex each. */
#include "shared.h"

pthread_mutex_t entrance = PTHREAD_MUTEX_INITIALIZER, way_out = PTHREAD_MUTEX_INITIALIZER;
static int visitors = 5;

THREAD(enter) {
    pthread_mutex_lock(&entrance);
    visitors++;
    pthread_mutex_unlock(&entrance);
    return NULL;
}

THREAD(leave) {
#ifdef FIXED
    pthread_mutex_t *lock = &entrance;
#else
    pthread_mutex_t *lock = &way_out;
#endif
    pthread_mutex_lock(lock);
    visitors--;
    pthread_mutex_unlock(lock);
    return NULL;
}

int main(void) {
    start(enter, 0);
    start(leave, 0);
    join_all();
    assert(visitors == 5);
}
