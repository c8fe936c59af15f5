// like: glibc
// flags: --hz 10000
#include "posix.h"

static pthread_mutex_t normal = PTHREAD_MUTEX_INITIALIZER, mutex;
static pthread_mutex_t recursive = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static pthread_mutex_t checking = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
static pthread_spinlock_t spin;
static volatile int count;

THREAD(tries) { return (void *)(long)(pthread_mutex_trylock(arg) ?: pthread_mutex_unlock(arg)); }
THREAD(unlocks) { return (void *)(long)pthread_mutex_unlock(arg); }
THREAD(is_patient) { return (void *)(long)(pthread_mutex_timedlock(arg, LATE) ?: pthread_mutex_unlock(arg)); }
THREAD(tries_to_spin) { return (void *)(long)pthread_spin_trylock(&spin); }

THREAD(gives_up) {
    SHOW(pthread_mutex_timedlock(arg, INVALID_TIME));
    SHOW(pthread_mutex_timedlock(arg, &(struct timespec){1, 0}));
    SHOW(pthread_mutex_timedlock(arg, SOON));
    return (void *)(long)has_passed(CLOCK_REALTIME);
}

THREAD(counts) {
    for (int round = 0; round < 1000; round++) {
        arg ? pthread_mutex_lock(arg) : pthread_spin_lock(&spin);
        int before = count;
        if (round % 64 == 0) sched_yield();
        count = before + 1;
        arg ? pthread_mutex_unlock(arg) : pthread_spin_unlock(&spin);
    }
    return NULL;
}

static int count_under(pthread_mutex_t *lock) {
    count = 0;
    pthread_t threads[] = {start(counts, lock), start(counts, lock), start(counts, lock)};
    for (int index = 0; index < 3; index++) finish(threads[index]);
    return count;
}

static void try_type(pthread_mutex_t *lock, int type) {
    SHOW(pthread_mutex_timedlock(lock, SOON));
    SHOW(pthread_mutex_trylock(lock));
    if (type != PTHREAD_MUTEX_NORMAL) {
        SHOW(pthread_mutex_lock(lock));
        SHOW(elsewhere(unlocks, lock));
    }
    if (type == PTHREAD_MUTEX_RECURSIVE) SHOW(pthread_mutex_unlock(lock) + pthread_mutex_unlock(lock));
    SHOW(elsewhere(tries, lock));
    SHOW(elsewhere(gives_up, lock));
    pthread_t patient = start(is_patient, lock);
    settle();
    SHOW(pthread_mutex_unlock(lock));
    SHOW(finish(patient));
    if (type != PTHREAD_MUTEX_NORMAL) SHOW(pthread_mutex_unlock(lock));
    SHOW(elsewhere(tries, lock));
    SHOW(count_under(lock));
    SHOW(pthread_mutex_destroy(lock));
}

int main(void) {
    try_type(&normal, PTHREAD_MUTEX_NORMAL);
    try_type(&recursive, PTHREAD_MUTEX_RECURSIVE);
    try_type(&checking, PTHREAD_MUTEX_ERRORCHECK);

    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    for (int type = PTHREAD_MUTEX_NORMAL; type <= PTHREAD_MUTEX_RECURSIVE; type++) {
        pthread_mutexattr_settype(&attributes, type);
        SHOW(pthread_mutex_init(&mutex, &attributes));
        try_type(&mutex, type);
    }

    SHOW(pthread_spin_init(&spin, PTHREAD_PROCESS_PRIVATE));
    SHOW(pthread_spin_trylock(&spin));
    SHOW(elsewhere(tries_to_spin, NULL));
    SHOW(pthread_spin_unlock(&spin));
    SHOW(count_under(NULL));
    SHOW(pthread_spin_destroy(&spin));
}
