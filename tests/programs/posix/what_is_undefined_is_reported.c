// status: 1
// prints: eos: error:
// never: survived
// case: pthread_mutex_lock(&forks[2]); pthread_mutex_lock(&forks[2]) => deadlock: main (thread 1) locks the mutex forks[2], which it already holds
// case: pthread_mutex_lock(&forks[2]); elsewhere(unlocks, NULL) => the mutex forks[2] is unlocked by a task that does not hold it: main (thread 1) does\neos:   in pthread_mutex_unlock, called at @unlock ... in unlocks (thread 2)
// case: pthread_mutex_lock(&forks[1]); start(takes_both, NULL); settle(); pthread_mutex_lock(&forks[0]) => closes a cycle of locks ... takes_both (thread 2) waits for forks[1] (a mutex held by main (thread 1))
// case: elsewhere(takes_both, NULL) => the mutex forks[1] is still held by takes_both (thread 2), which ends
// case: pthread_mutex_lock(&forks[0]); pthread_mutex_destroy(&forks[0]) => invalid call: the mutex forks[0] is destroyed while a thread holds it
// case: pthread_mutex_destroy(&forks[0]); pthread_mutex_lock(&forks[0]) => the mutex forks[0] has been destroyed\neos:   in pthread_mutex_lock, called at @case
// case: pthread_mutex_init(&forks[0], NULL); forks[1] = forks[0]; pthread_mutex_lock(&forks[1]) => not initialised: the mutex forks[1]
// case: pthread_cond_wait(&table.changed, &forks[0]) => the mutex forks[0] is unlocked by a task that does not hold it ... in pthread_cond_wait
// case: start(waits, &forks[0]); start(waits, &forks[1]); settle() => the condition table.changed is waited for with two mutexes at once
// case: elsewhere(waits, &forks[0]) => deadlock ... main (thread 1) waits for thread 2 (its end) ... waits (thread 2) waits for table.changed (a condition) since tick 0, at @wait
// case: sem_wait(&table.seats) => not initialised: the semaphore table.seats
// case: pthread_rwlock_rdlock(&table.menu); elsewhere(stops_reading, NULL) => the read-write lock table.menu is unlocked by a thread that does not hold it
// case: pthread_rwlock_rdlock(&table.menu); pthread_rwlock_wrlock(&table.menu) => deadlock ... waits for table.menu (a lock to write)
// case: pthread_rwlock_rdlock(&table.menu); pthread_rwlock_destroy(&table.menu) => table.menu is destroyed while a thread holds it to read
// case: pthread_rwlock_rdlock(&table.menu); elsewhere(stops_reading, &books[0]) => table.menu is unlocked by a thread that does not hold it ... in stops_reading (thread 2)
// case: pthread_rwlock_rdlock(&table.menu); pthread_rwlock_init(&table.menu, NULL) => in use: table.menu is initialised again while a task holds it
// case: start(writes_then_waits, pthread_rwlock_wrlock); pthread_rwlock_wrlock(&books[1]); settle(); pthread_rwlock_wrlock(&books[0]) => for books[0] closes a cycle of locks
// case: start(writes_then_waits, pthread_rwlock_rdlock); pthread_rwlock_wrlock(&books[1]); settle(); pthread_rwlock_rdlock(&books[0]) => for books[0] closes a cycle of locks
// case: static pthread_spinlock_t it; pthread_spin_init(&it, 0); pthread_spin_destroy(&it); pthread_spin_lock(&it) => it has been destroyed
// case: pthread_barrier_init(&table.grace, NULL, 2); pthread_barrier_wait(&table.grace) => deadlock ... waits for table.grace (a barrier)
// case: pthread_t it = start(returns, NULL); finish(it); start(returns, NULL); finish(it) => thread 2 is gone ... in pthread_join
// case: pthread_t it = start(waits, &forks[0]); pthread_detach(it); finish(it) => thread 2 is detached
// case: finish(77) => 77 is no pthread_t of any thread
// case: static pthread_attr_t it; pthread_attr_setstacksize(&it, 1 << 20) => not initialised: the attribute object it
// case: pthread_getspecific(0) => the key was never created
// case: elsewhere(recurses, NULL) => stack overflow: recurses (thread 2) has outgrown its stack of 65536 bytes
#pragma GCC diagnostic ignored "-Wunused-function"
#include "posix.h"

pthread_mutex_t forks[3];
pthread_rwlock_t books[2];
struct {
    int guests;
    pthread_cond_t changed;
    sem_t seats;
    pthread_rwlock_t menu;
    pthread_barrier_t grace;
} table;

THREAD(returns) { return arg; }
THREAD(unlocks) { return (void *)pthread_mutex_unlock(&forks[2]); } // @unlock
THREAD(takes_both) { return (void *)(pthread_mutex_lock(&forks[0]) ?: pthread_mutex_lock(&forks[1])); }
THREAD(waits) { return (void *)(pthread_mutex_lock(arg) ?: pthread_cond_wait(&table.changed, arg)); } // @wait

THREAD(stops_reading) {
    if (arg) pthread_rwlock_rdlock(arg);
    return (void *)pthread_rwlock_unlock(&table.menu);
}

THREAD(writes_then_waits) {
    int (*lock)(pthread_rwlock_t *) = arg;
    pthread_rwlock_wrlock(&books[0]);
    return (void *)lock(&books[1]);
}

THREAD(recurses) {
    volatile char local[1000] = {1};
    return local[0] ? (char *)recurses(arg) + local[1] : arg;
}

int main(void) {
    CASE; // @case
    puts("survived");
}
