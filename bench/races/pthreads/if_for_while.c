/* `if` for `while`: another consumer takes the item between the signal and the waiter's return. */
#include "shared.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t not_empty = PTHREAD_COND_INITIALIZER;
static int items;

THREAD(consumer) {
    pthread_mutex_lock(&lock);
#ifdef FIXED
    while (items == 0) pthread_cond_wait(&not_empty, &lock);
#else
    if (items == 0) pthread_cond_wait(&not_empty, &lock);
#endif
    assert(items > 0);
    items--;
    pthread_mutex_unlock(&lock);
    return NULL;
}

THREAD(producer) {
    for (int i = 0; i < 2; i++) {
        pthread_mutex_lock(&lock);
        items++;
        pthread_cond_signal(&not_empty);
        pthread_mutex_unlock(&lock);
    }
    return NULL;
}

int main(void) {
    start(consumer, 0);
    start(producer, 0);
    start(consumer, 0);
    join_all();
}
