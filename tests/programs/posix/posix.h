/* What these tests share. It uses nothing of eOS, so that they also run on the host. */
#define _GNU_SOURCE
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#define THREAD(name) static void *name(void *arg __attribute__((unused)))

#define SHOW(expression) printf("%s: %ld\n", #expression, (long)(expression))
/* For the calls that set errno. */
#define SHOW_ERRNO(call) (errno = 0, SHOW(call), printf("errno %d\n", errno))

#define CHECK(condition) ((condition) ? 0 : (printf("FAILED at line %d: %s\n", __LINE__, #condition), exit(1), 0))

static inline pthread_t start(void *(*function)(void *), const void *arg) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, function, (void *)arg) == 0);
    return thread;
}

static inline long finish(pthread_t thread) {
    void *result;
    CHECK(pthread_join(thread, &result) == 0);
    return (long)result;
}

/* What a function returns in a thread of its own. */
static inline long elsewhere(void *(*function)(void *), const void *arg) { return finish(start(function, arg)); }

static inline long long nanoseconds(clockid_t clock) {
    struct timespec now;
    CHECK(clock_gettime(clock, &now) == 0);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static _Thread_local struct timespec deadline __attribute__((unused));

/* A deadline so many milliseconds from now. */
static inline struct timespec *in(clockid_t clock, int milliseconds) {
    long long then = nanoseconds(clock) + milliseconds * 1000000LL;
    deadline = (struct timespec){then / 1000000000, then % 1000000000};
    return &deadline;
}

#define SOON in(CLOCK_REALTIME, 20)
#define LATE in(CLOCK_REALTIME, 100000)
#define INVALID_TIME (&(struct timespec){0x7FFFFFFF, 1000000000})

static inline int has_passed(clockid_t clock) {
    return nanoseconds(clock) >= deadline.tv_sec * 1000000000LL + deadline.tv_nsec;
}

/* Lets other threads get as far as their waits. No output depends on it. */
static inline void settle(void) { usleep(20000); }
