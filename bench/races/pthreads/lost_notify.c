/* A lost wake-up: the signal comes after the waiter has looked at the flag, and before it waits. */
#include "shared.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int loaded;

THREAD(player) {
    pthread_mutex_lock(&lock);
    int must_wait = !loaded;
#ifndef FIXED
    pthread_mutex_unlock(&lock);
    pthread_mutex_lock(&lock);
#endif
    if (must_wait) pthread_cond_wait(&changed, &lock);
    pthread_mutex_unlock(&lock);
    printf("playing\n");
    return NULL;
}

THREAD(loader) {
    pthread_mutex_lock(&lock);
    loaded = 1;
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&lock);
    return NULL;
}

int main(void) {
    start(player, 0);
    start(loader, 0);
    join_all();
}
