/* Wherever a tick lands as a lock is given and taken again, waiters get it in the order of their coming.
 * A rival may overtake them, and the first may be taken away after it has been handed the lock. */
// flags: --ticks 0 --shift 10
// case: KERNELS
// case: SEMAPHORE
// case: TO_WRITE
#include <pthread.h>
#include <semaphore.h>

#include "sweep.h"

enum { KERNELS, SEMAPHORE, TO_WRITE };

static const int kind = CASE;
static eos_mutex_t mutex;
static sem_t semaphore;
static pthread_rwlock_t lock;
static eos_semaphore_t gate;
static unsigned holders, turns;

static void take(actor *self) {
    if (kind == KERNELS) eos_lock_mutex(&mutex, FOREVER);
    else if (kind == SEMAPHORE) sem_wait(&semaphore);
    else pthread_rwlock_wrlock(&lock);
    CHECK_EQUAL(holders++, 0);
    self->result = ++turns;
}

static void give(void) {
    holders--;
    if (kind == KERNELS) eos_unlock_mutex(&mutex);
    else if (kind == SEMAPHORE) sem_post(&semaphore);
    else pthread_rwlock_unlock(&lock);
}

SCRIPT(locks) {
    take(self);
    give();
}

SCRIPT(relocks) {
    take(self);
    eos_acquire_semaphore(&gate, FOREVER);
    give();
    locks(self);
}

SCRIPT(opens_the_gate) { eos_release_semaphore(&gate); }

static void relocking(void) {
    turns = 0;
    eos_init_semaphore(&gate, 0, FIFO);
    actor *holder = enter(relocks, MIDDLING);
    victim = enter(locks, MIDDLING);
    actor *second = enter(locks, MIDDLING);
    cue(opens_the_gate, LAX);
    play();
    int was_stopped = victim->suspended;
    resume(victim);
    CHECK(second->result < holder->result);
    CHECK(was_stopped || victim->result < second->result);
}

static void sweep_all(void) {
    eos_init_mutex(&mutex);
    sem_init(&semaphore, 0, 1);
    SWEEP(relocking, TICK_ALONE, IN_RIVAL(locks), IN_ALARM(suspends_victim));
}
