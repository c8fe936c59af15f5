// like: glibc
#include "posix.h"

static pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
static volatile int one, other;

#define AND_UNLOCK(call) (void *)(long)(call ?: pthread_rwlock_unlock(&lock))

THREAD(tries_to_read) { return AND_UNLOCK(pthread_rwlock_tryrdlock(&lock)); }
THREAD(tries_to_write) { return AND_UNLOCK(pthread_rwlock_trywrlock(&lock)); }
THREAD(reads_within) { return AND_UNLOCK(pthread_rwlock_timedrdlock(&lock, arg ? LATE : SOON)); }
THREAD(writes_within) { return AND_UNLOCK(pthread_rwlock_timedwrlock(&lock, arg ? LATE : SOON)); }

THREAD(reads_and_writes) {
    for (int round = 0; round < 200; round++) {
        pthread_rwlock_wrlock(&lock);
        one++;
        sched_yield();
        other++;
        pthread_rwlock_unlock(&lock);
        pthread_rwlock_rdlock(&lock);
        int seen = one;
        sched_yield();
        CHECK(seen == other);
        pthread_rwlock_unlock(&lock);
    }
    return NULL;
}

static void try_from_elsewhere(void) {
    SHOW(elsewhere(tries_to_read, NULL));
    SHOW(elsewhere(tries_to_write, NULL));
    SHOW(elsewhere(reads_within, NULL));
    SHOW(elsewhere(writes_within, NULL));
}

int main(void) {
    try_from_elsewhere();

    SHOW(pthread_rwlock_rdlock(&lock));
    try_from_elsewhere();
    pthread_t writer = start(writes_within, "long");
    settle();
    SHOW(pthread_rwlock_rdlock(&lock));
    SHOW(pthread_rwlock_unlock(&lock) + pthread_rwlock_unlock(&lock));
    SHOW(finish(writer));

    SHOW(pthread_rwlock_destroy(&lock));
    SHOW(pthread_rwlock_init(&lock, NULL));
    SHOW(pthread_rwlock_wrlock(&lock));
    try_from_elsewhere();
    SHOW(pthread_rwlock_wrlock(&lock));
    SHOW(pthread_rwlock_rdlock(&lock));
    SHOW(pthread_rwlock_trywrlock(&lock));
    SHOW(pthread_rwlock_tryrdlock(&lock));
    pthread_t threads[] = {start(reads_within, "long"), start(reads_and_writes, NULL),
                           start(reads_and_writes, NULL), start(reads_and_writes, NULL)};
    settle();
    SHOW(pthread_rwlock_unlock(&lock));
    for (int index = 0; index < 4; index++) SHOW(finish(threads[index]));
    SHOW(other);

    static pthread_rwlock_t many[40];
    int errors = 0;
    for (int index = 0; index < 80; index++) errors += pthread_rwlock_rdlock(&many[index % 40]);
    for (int index = 0; index < 80; index++) errors += pthread_rwlock_unlock(&many[index * 7 % 40]);
    for (int index = 0; index < 40; index++) errors += pthread_rwlock_destroy(&many[index]);
    SHOW(errors);
}
