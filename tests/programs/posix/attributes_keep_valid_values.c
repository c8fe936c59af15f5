// like: glibc
#include "posix.h"

/* Shows the default, then sets each value and shows what is kept. */
#define TRY(kind, object, name, type, ...)                                            \
    do {                                                                              \
        type values[] = {__VA_ARGS__}, value;                                         \
        printf(#kind " " #name ": %d", pthread_##kind##_get##name(&object, &value));  \
        printf(" %ld", sizeof(type) == sizeof(int) && (type)-1 < 1 ? (long)value : 0); \
        for (size_t index = 0; index < sizeof values / sizeof *values; index++) {     \
            printf(", %d", pthread_##kind##_set##name(&object, values[index]));       \
            pthread_##kind##_get##name(&object, &value);                              \
            printf(" %ld", (long)value);                                              \
        }                                                                             \
        puts("");                                                                     \
    } while (0)

int main(void) {
    pthread_attr_t thread;
    SHOW(pthread_attr_init(&thread));
    TRY(attr, thread, detachstate, int, PTHREAD_CREATE_DETACHED, 9, PTHREAD_CREATE_JOINABLE);
    TRY(attr, thread, stacksize, size_t, 200000, 100, PTHREAD_STACK_MIN);
    TRY(attr, thread, guardsize, size_t, 0, 12288);
    TRY(attr, thread, scope, int, PTHREAD_SCOPE_PROCESS, PTHREAD_SCOPE_SYSTEM, 9);
    TRY(attr, thread, inheritsched, int, PTHREAD_EXPLICIT_SCHED, 9);
    struct sched_param parameters = {.sched_priority = 5};
    SHOW(pthread_attr_setschedparam(&thread, &parameters));
    TRY(attr, thread, schedpolicy, int, SCHED_RR, 99, SCHED_FIFO);
    SHOW(pthread_attr_setschedparam(&thread, &parameters));
    parameters.sched_priority = 500;
    SHOW(pthread_attr_setschedparam(&thread, &parameters));
    SHOW(pthread_attr_getschedparam(&thread, &parameters));
    SHOW(parameters.sched_priority);
    SHOW(pthread_attr_destroy(&thread));

    pthread_mutexattr_t mutex;
    SHOW(pthread_mutexattr_init(&mutex));
    TRY(mutexattr, mutex, type, int, PTHREAD_MUTEX_RECURSIVE, PTHREAD_MUTEX_ERRORCHECK, 9, PTHREAD_MUTEX_DEFAULT);
    TRY(mutexattr, mutex, protocol, int, PTHREAD_PRIO_INHERIT, 9, PTHREAD_PRIO_NONE);
    TRY(mutexattr, mutex, pshared, int, PTHREAD_PROCESS_SHARED, 9);
    SHOW(pthread_mutexattr_destroy(&mutex));

    pthread_condattr_t condition;
    SHOW(pthread_condattr_init(&condition));
    TRY(condattr, condition, clock, clockid_t, CLOCK_MONOTONIC, CLOCK_PROCESS_CPUTIME_ID);
    TRY(condattr, condition, pshared, int, PTHREAD_PROCESS_SHARED, 9);
    SHOW(pthread_condattr_destroy(&condition));

    pthread_rwlockattr_t lock;
    SHOW(pthread_rwlockattr_init(&lock));
    TRY(rwlockattr, lock, pshared, int, PTHREAD_PROCESS_SHARED, 9);
    SHOW(pthread_rwlockattr_destroy(&lock));

    pthread_barrierattr_t barrier;
    SHOW(pthread_barrierattr_init(&barrier));
    TRY(barrierattr, barrier, pshared, int, PTHREAD_PROCESS_SHARED, 9);
    SHOW(pthread_barrierattr_destroy(&barrier));
}
