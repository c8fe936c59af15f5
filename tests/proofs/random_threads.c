/* A random program of POSIX threads, by SEED. It cannot fail or hang, and its last line is all that its threads saw. */
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { MUTEX, SEMAPHORE, RWLOCK, ATOMIC, CONDITION, ONCE, BARRIER, LIBRARY, THEMES };
enum { THREADS = 2 + SEED / THEMES % 2, DEEDS = THREADS == 2 ? 2 : 1 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_barrier_t barrier;
static sem_t units;
static atomic_int atomic;
static volatile int flag;
static int under_mutex, under_rwlock, first;
static _Thread_local int me;
static struct { int theme, way, saw; } deeds[THREADS][DEEDS];

static void note_first(void) { first = me + 1; }

/* Leaves the caller's mark on a number, and returns what was there. */
static int mark(int *number) {
    int old = *number;
    *number = 4 * old + me + 1;
    return old;
}

static int with_mutex(int way, struct timespec *deadline) {
    if (way == 0 && pthread_mutex_trylock(&mutex)) return -1;
    if (way == 1 && pthread_mutex_timedlock(&mutex, deadline)) return -1;
    if (way >= 2) pthread_mutex_lock(&mutex);
    int saw = mark(&under_mutex);
    pthread_mutex_unlock(&mutex);
    return saw;
}

static int with_semaphore(int way, struct timespec *deadline) {
    int value;
    switch (way) {
    case 0: return sem_trywait(&units) ? -1 : sem_post(&units);
    case 1: return sem_timedwait(&units, deadline) ? -1 : sem_post(&units);
    case 2: return sem_getvalue(&units, &value), value;
    case 3: return sem_post(&units);
    default: return sem_wait(&units), value = atomic++, sem_post(&units), value;
    }
}

static int with_rwlock(int way) {
    int (*const calls[])(pthread_rwlock_t *) = {pthread_rwlock_tryrdlock, pthread_rwlock_trywrlock,
                                                pthread_rwlock_rdlock, pthread_rwlock_wrlock};
    if (calls[way % 4](&rwlock)) return -1;
    int saw = way % 2 ? mark(&under_rwlock) : under_rwlock;
    pthread_rwlock_unlock(&rwlock);
    return saw;
}

static int with_atomic(int way) {
    int expected = 0;
    switch (way) {
    case 0: return atomic = me + 1;
    case 1: return atomic++;
    case 2: return atomic_compare_exchange_strong(&atomic, &expected, me + 1), expected;
    default: return atomic;
    }
}

static int with_condition(int way, struct timespec *deadline) {
    if (me == 0) return way % 2 ? pthread_cond_signal(&condition) : pthread_cond_broadcast(&condition);
    pthread_mutex_lock(&mutex);
    int saw = pthread_cond_timedwait(&condition, &mutex, deadline) == ETIMEDOUT;
    pthread_mutex_unlock(&mutex);
    return saw;
}

static int act(int theme, int way) {
    struct timespec deadline = {.tv_sec = time(NULL) + 2};
    switch (theme) {
    case MUTEX: return with_mutex(way, &deadline);
    case SEMAPHORE: return with_semaphore(way, &deadline);
    case RWLOCK: return with_rwlock(way);
    case ATOMIC: return with_atomic(way);
    case CONDITION: return with_condition(way, &deadline);
    case ONCE: return pthread_once(&once, note_first), first;
    case BARRIER: return pthread_barrier_wait(&barrier);
    default: return way % 2 ? rand() % 100 : me == 0 ? (usleep(1), flag = 1) : (sched_yield(), flag);
    }
}

static void *run(void *number) {
    me = (int)number;
    for (int i = 0; i < DEEDS; i++) deeds[me][i].saw = act(deeds[me][i].theme, deeds[me][i].way);
    return NULL;
}

int main(void) {
    unsigned dice = SEED * 7919;
    for (int i = 0; i < DEEDS; i++) {
        int theme = i == 0 ? SEED % THEMES : rand_r(&dice) / 16 % THEMES;
        for (int thread = 0; thread < THREADS; thread++) {
            deeds[thread][i].theme = theme;
            deeds[thread][i].way = rand_r(&dice) / 16 % 5;
        }
    }
    pthread_t all[THREADS];
    sem_init(&units, 0, 1);
    pthread_barrier_init(&barrier, NULL, THREADS);
    for (int thread = 1; thread < THREADS; thread++) pthread_create(&all[thread], NULL, run, (void *)thread);
    run(0);
    for (int thread = 1; thread < THREADS; thread++) pthread_join(all[thread], NULL);
    for (int i = 0; i < THREADS * DEEDS; i++) printf("%d ", deeds[i / DEEDS][i % DEEDS].saw);
    printf("%d %d %d\n", under_mutex, under_rwlock, atomic);
}
