// flags: --hz 1000
#include "posix.h"

static char notes[64];
static pthread_mutex_t mutex;
static pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;

#define CHECK_NOTES(expected) (CHECK(strcmp(notes, expected) == 0 || puts(notes) < 0), notes[0] = 0)

static void work(int milliseconds) {
    for (long long end = nanoseconds(CLOCK_MONOTONIC) + milliseconds * 1000000LL; nanoseconds(CLOCK_MONOTONIC) < end;) {}
}

static pthread_t start_as(int policy, int priority, void *(*function)(void *), const char *name) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
    pthread_attr_setschedpolicy(&attributes, policy);
    pthread_attr_setschedparam(&attributes, &(struct sched_param){priority});
    CHECK(pthread_create(&thread, &attributes, function, (void *)name) == 0);
    return thread;
}

THREAD(notes_it) { return strcat(notes, arg); }

THREAD(works) {
    notes_it(arg);
    work(10);
    return notes_it(arg);
}

THREAD(yields_and_works) {
    sched_yield();
    works(arg);
    pthread_yield();
    return notes_it(arg);
}

THREAD(works_with_the_mutex) {
    pthread_mutex_lock(&mutex);
    works(arg);
    return (void *)pthread_mutex_unlock(&mutex);
}

THREAD(writes) { return (void *)(pthread_rwlock_wrlock(&lock) + pthread_rwlock_unlock(&lock)); }
THREAD(tries_to_read) { return (void *)(pthread_rwlock_tryrdlock(&lock) ?: pthread_rwlock_unlock(&lock)); }

THREAD(reads_another_and_tries) {
    static pthread_rwlock_t another;
    pthread_rwlock_rdlock(&another);
    void *result = tries_to_read(arg);
    pthread_rwlock_unlock(&another);
    return result;
}

THREAD(tells_its_schedule) {
    int policy;
    struct sched_param parameters;
    CHECK(pthread_getschedparam(pthread_self(), &policy, &parameters) == 0);
    return (void *)(100 * policy + parameters.sched_priority);
}

static void run_two(int policy, int priority, void *(*function)(void *)) {
    pthread_t first = start_as(policy, priority, function, "a"), second = start_as(policy, priority, function, "b");
    /* Being preempted costs a thread no turn that a tick would have left it. */
    usleep(3000);
    finish(first);
    finish(second);
}

static void invert(int protocol) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, protocol);
    pthread_mutex_init(&mutex, &attributes);
    pthread_t low = start_as(SCHED_FIFO, 1, works_with_the_mutex, "l");
    usleep(2000);
    pthread_t middle = start_as(SCHED_FIFO, 2, works, "m"), high = start_as(SCHED_FIFO, 3, works_with_the_mutex, "h");
    finish(low);
    finish(middle);
    finish(high);
}

int main(void) {
    CHECK(sched_get_priority_min(SCHED_FIFO) == 1 && sched_get_priority_max(SCHED_RR) == 63);
    CHECK(sched_get_priority_max(SCHED_OTHER) == 0 && sched_get_priority_min(9) == -1 && errno == EINVAL);
    struct timespec turn;
    CHECK(sched_rr_get_interval(0, &turn) == 0 && turn.tv_nsec == 1000000);
    CHECK(sched_getscheduler(0) == SCHED_OTHER && sched_getscheduler(77) == -1 && errno == ESRCH);

    finish((start_as(SCHED_RR, 1, notes_it, "urgent ")));
    pthread_t thread = start(notes_it, "raised ");
    CHECK(pthread_setschedparam(thread, SCHED_FIFO, &(struct sched_param){64}) == EINVAL);
    CHECK(pthread_setschedparam(thread, SCHED_FIFO, &(struct sched_param){1}) == 0);
    notes_it("main");
    finish(thread);
    CHECK_NOTES("urgent raised main");

    struct sched_param parameters = {60};
    CHECK(sched_setscheduler(0, SCHED_RR, &parameters) == 0 && sched_getscheduler(getpid()) == SCHED_RR);
    CHECK(sched_setparam(0, &(struct sched_param){61}) == 0 && elsewhere(tells_its_schedule, NULL) == 100 * SCHED_RR + 61);
    CHECK(pthread_setschedprio(pthread_self(), 0) == EINVAL && pthread_setschedprio(pthread_self(), 63) == 0);
    CHECK(sched_getparam(0, &parameters) == 0 && parameters.sched_priority == 63);

    run_two(SCHED_FIFO, 5, works);
    CHECK_NOTES("aabb");
    run_two(SCHED_FIFO, 5, yields_and_works);
    CHECK_NOTES("aabbab");
    run_two(SCHED_RR, 5, works);
    CHECK(strncmp(notes, "ab", 2) == 0);
    notes[0] = 0;
    run_two(SCHED_OTHER, 0, works);
    CHECK(strncmp(notes, "ab", 2) == 0);
    notes[0] = 0;

    invert(PTHREAD_PRIO_NONE);
    CHECK_NOTES("lmmlhh");
    invert(PTHREAD_PRIO_INHERIT);
    CHECK_NOTES("llhhmm");

    pthread_rwlock_rdlock(&lock);
    thread = start_as(SCHED_FIFO, 5, writes, NULL);
    settle();
    CHECK(finish(start_as(SCHED_FIFO, 5, tries_to_read, NULL)) == EBUSY);
    CHECK(finish(start_as(SCHED_FIFO, 5, reads_another_and_tries, NULL)) == EBUSY);
    CHECK(finish(start_as(SCHED_FIFO, 6, tries_to_read, NULL)) == 0);
    pthread_rwlock_unlock(&lock);
    CHECK(finish(thread) == 0);
    puts("passed");
}
