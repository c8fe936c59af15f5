/* Wherever a tick lands in a call on a POSIX mutex or read-write lock, a writer is alone, and nobody
 * waits for a lock that it could have. */
// flags: --ticks 0 --shift 10
#include <errno.h>
#include <pthread.h>

#include "sweep.h"

static pthread_mutex_t mutex;
static pthread_rwlock_t lock;
/* With this, reading and writing alike take the mutex. */
static int uses_mutex;
static int readers, writers;
static enum { IDLE, TO_READ, TO_WRITE, HOLDING } states[MOST_ACTORS];
/* An actor keeps the lock until its gate is opened. */
static eos_semaphore_t gates[MOST_ACTORS];
static actor *holder;

/* Reading the clock takes no fixed path, so only an actor that enters before the play has a timeout. */
static struct timespec start_of_tick(unsigned tick) {
    unsigned long long nanoseconds = tick * 11932ull * 1000000 / COUNTS_PER_SECOND * 1000;
    return (struct timespec){1735689600 + nanoseconds / 1000000000, nanoseconds % 1000000000};
}

static int acquire(int writes, int timeout) {
    if (timeout == FOREVER) {
        return uses_mutex ? pthread_mutex_lock(&mutex) : (writes ? pthread_rwlock_wrlock : pthread_rwlock_rdlock)(&lock);
    }
    struct timespec deadline = start_of_tick(now() + timeout);
    if (uses_mutex) return pthread_mutex_timedlock(&mutex, &deadline);
    return (writes ? pthread_rwlock_timedwrlock : pthread_rwlock_timedrdlock)(&lock, &deadline);
}

static void hold(actor *self, int writes) {
    writes |= uses_mutex;
    states[self - actors] = writes ? TO_WRITE : TO_READ;
    int result = acquire(writes, self->timeout);
    CHECK(result == 0 || (result == ETIMEDOUT && self->timeout != FOREVER));
    if (result == 0) {
        int *count = writes ? &writers : &readers;
        COUNT(*count);
        states[self - actors] = HOLDING;
        CHECK(writers == 0 || (writers == 1 && readers == 0));
        eos_acquire_semaphore(&gates[self - actors], FOREVER);
        __atomic_fetch_sub(count, 1, __ATOMIC_SEQ_CST);
        CHECK_EQUAL(uses_mutex ? pthread_mutex_unlock(&mutex) : pthread_rwlock_unlock(&lock), 0);
    }
    states[self - actors] = IDLE;
}

SCRIPT(reads) { hold(self, 0); }
SCRIPT(writes) { hold(self, 1); }
SCRIPT(has_it_unlocked) { eos_release_semaphore(&gates[holder - actors]); }

static void check_nobody_waits_in_vain(void) {
    EACH_ACTOR(it) {
        /* It may have been stopped between a call and its own record of it. */
        if (it->suspended) continue;
        if (states[it - actors] == TO_READ) CHECK_EQUAL(pthread_rwlock_tryrdlock(&lock), EBUSY);
        if (states[it - actors] != TO_WRITE) continue;
        CHECK_EQUAL(uses_mutex ? pthread_mutex_trylock(&mutex) : pthread_rwlock_trywrlock(&lock), EBUSY);
    }
}

static void play_and_unwind(void) {
    play();
    check_nobody_waits_in_vain();
    EACH_ACTOR(it) resume(it);
    EACH_ACTOR(it) {
        check_nobody_waits_in_vain();
        eos_release_semaphore(&gates[it - actors]);
    }
    CHECK_EQUAL(pthread_mutex_destroy(&mutex) + pthread_rwlock_destroy(&lock), 0);
}

static void begin(void (*first)(actor *)) {
    pthread_mutex_init(&mutex, NULL);
    pthread_rwlock_init(&lock, NULL);
    for (int index = 0; index < MOST_ACTORS; index++) eos_init_semaphore(&gates[index], 0, FIFO);
    holder = enter(first, URGENT + 1);
}

static void waiting_to_write(void) {
    begin(reads);
    victim = cue(writes, MIDDLING);
    play_and_unwind();
}

static void waiting_to_read(void) {
    begin(writes);
    victim = cue(reads, MIDDLING);
    play_and_unwind();
}

static void unlocking_for_the_more_urgent(void) {
    begin(reads);
    victim = enter(writes, URGENT, SOON);
    enter(writes, LAX);
    cue(has_it_unlocked, MIDDLING);
    play_and_unwind();
}

/* They are woken long before they run, and a writer must pass its wake on if it is stopped. */
static void unlocking_for_a_crowd(void) {
    begin(writes);
    victim = enter(writes, LAX - 10, LATER);
    enter(writes, LAX - 5);
    enter(reads, LAX, SOON);
    enter(reads, LAX);
    cue(has_it_unlocked, MIDDLING);
    play_and_unwind();
}

#define TRAFFIC TICK_ALONE, IN_RIVAL(reads), IN_RIVAL(writes), IN_ALARM(suspends_victim)

static void sweep_all(void) {
    for (uses_mutex = 0; uses_mutex <= 1; uses_mutex++) {
        SWEEP(waiting_to_write, TRAFFIC, IN_ALARM(has_it_unlocked));
        SWEEP(waiting_to_read, TRAFFIC, IN_ALARM(has_it_unlocked));
        SWEEP(unlocking_for_the_more_urgent, TRAFFIC);
        SWEEP(unlocking_for_a_crowd, TRAFFIC, IN_ALARM(demotes_victim));
    }
}
