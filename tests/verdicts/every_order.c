// Right outcome: a pass with no warning. Each variable is handed on in one of the ways that POSIX and C11 give.
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static pthread_rwlock_t table_lock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_barrier_t barrier;
static sem_t posted;
static atomic_int released, fenced, references = 2;
static _Atomic struct wide { int parts[3]; } wide;
static int by_once, by_table, by_barrier[2], by_post, by_release, by_fence, by_wide, by_condition, is_changed;
static char *block;
static _Thread_local int own;

static void set_up(void) { by_once = 1; }

static void both(int me) {
    own++, errno = 0;
    pthread_once(&once, set_up);
    assert(by_once == 1);
    pthread_rwlock_rdlock(&table_lock);
    assert(by_table <= 1);
    pthread_rwlock_unlock(&table_lock);
    pthread_rwlock_wrlock(&table_lock);
    by_table++;
    pthread_rwlock_unlock(&table_lock);
    by_barrier[me] = 1;
    pthread_barrier_wait(&barrier);
    assert(by_barrier[!me] == 1);
    block[me] = 1;
    if (atomic_fetch_sub_explicit(&references, 1, memory_order_acq_rel) == 1) free(block);
    free(memset(malloc(64), me, 64));
}

static void *giver(void *result) {
    both(0);
    by_post = 1;
    sem_post(&posted);
    by_release = 1;
    atomic_store_explicit(&released, 1, memory_order_release);
    by_fence = 1;
    atomic_thread_fence(memory_order_release);
    atomic_store_explicit(&fenced, 1, memory_order_relaxed);
    by_wide = 1;
    wide = (struct wide){{1, 2, 3}};
    by_condition = 1;
    pthread_mutex_lock(&lock);
    is_changed = 1;
    pthread_mutex_unlock(&lock);
    pthread_cond_signal(&changed);
    *(int *)result = 1;
    return NULL;
}

static void *alone(void *unused) {
    own++, errno = 0;
    return unused;
}

int main(void) {
    pthread_t thread;
    int result = 0;
    block = malloc(2);
    pthread_barrier_init(&barrier, NULL, 2);
    sem_init(&posted, 0, 0);
    pthread_create(&thread, NULL, giver, &result);
    both(1);
    sem_wait(&posted);
    assert(by_post);
    while (!atomic_load_explicit(&released, memory_order_acquire)) {}
    assert(by_release);
    while (!atomic_load_explicit(&fenced, memory_order_relaxed)) {}
    atomic_thread_fence(memory_order_acquire);
    assert(by_fence);
    for (struct wide seen = wide; !seen.parts[0];) seen = wide;
    assert(by_wide);
    pthread_mutex_lock(&lock);
    while (!is_changed) pthread_cond_wait(&changed, &lock);
    pthread_mutex_unlock(&lock);
    assert(by_condition);
    pthread_join(thread, NULL);
    assert(result);
    // Each may get the memory of the last.
    for (int i = 0; i < 4; i++) pthread_create(&thread, NULL, alone, NULL), pthread_detach(thread), sched_yield();
}
