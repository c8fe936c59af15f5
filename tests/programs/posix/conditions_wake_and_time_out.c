// like: glibc
#include "posix.h"

static pthread_mutex_t mutex = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER, *gate;
static int tickets, arrived, is_open;

THREAD(takes_a_ticket) {
    int result = pthread_mutex_lock(&mutex);
    while (tickets == 0) result |= arg ? pthread_cond_timedwait(&changed, &mutex, LATE) : pthread_cond_wait(&changed, &mutex);
    tickets--;
    return (void *)(long)(result | pthread_mutex_unlock(&mutex));
}

THREAD(waits_at_the_gate) {
    pthread_mutex_lock(&mutex);
    arrived++;
    while (!is_open) pthread_cond_wait(gate, &mutex);
    return (void *)(long)pthread_mutex_unlock(&mutex);
}

static void try_all(void) {
    pthread_t threads[] = {start(takes_a_ticket, NULL), start(takes_a_ticket, "timed")};
    for (int index = 0; index < 2; index++) {
        settle();
        pthread_mutex_lock(&mutex);
        tickets++;
        SHOW(pthread_cond_signal(&changed));
        pthread_mutex_unlock(&mutex);
    }
    SHOW(finish(threads[0]) + finish(threads[1]));

    SHOW(pthread_cond_wait(&changed, &mutex));
    pthread_mutex_lock(&mutex);
    SHOW(pthread_cond_timedwait(&changed, &mutex, INVALID_TIME));
    SHOW(pthread_cond_timedwait(&changed, &mutex, SOON));
    SHOW(has_passed(CLOCK_REALTIME));

    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    SHOW(pthread_cond_init(gate = malloc(sizeof *gate), &attributes));
    SHOW(pthread_cond_timedwait(gate, &mutex, in(CLOCK_MONOTONIC, 30)));
    SHOW(has_passed(CLOCK_MONOTONIC));

    /* A deadline that has passed still lets the others have the mutex. */
    arrived = is_open = 0;
    for (int index = 0; index < 2; index++) threads[index] = start(waits_at_the_gate, NULL);
    while (arrived < 2) CHECK(pthread_cond_timedwait(&changed, &mutex, &(struct timespec){0, 0}) == ETIMEDOUT);

    /* It may go as soon as its waiters are woken. */
    is_open = 1;
    SHOW(pthread_cond_broadcast(gate));
    SHOW(pthread_mutex_unlock(&mutex));
    SHOW(pthread_cond_destroy(gate));
    free(memset(gate, 0xFF, sizeof *gate));
    SHOW(finish(threads[0]) + finish(threads[1]));
}

int main(void) {
    try_all();
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    pthread_mutex_destroy(&mutex);
    pthread_mutex_init(&mutex, &attributes);
    try_all();
}
