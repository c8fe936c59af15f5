/* A thread that holds a lock for long, lets it go and takes it again at once, goes behind a waiter. */
// case: MUTEX
// case: INHERITING
// case: SPIN
// case: SEMAPHORE
// case: READ_AGAINST_WRITE
// case: WRITE_AGAINST_READ
// case: WRITE_AGAINST_WRITE
// flags: --args=other
// flags: --args=fifo
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <unistd.h>

enum { MUTEX, INHERITING, SPIN, SEMAPHORE, READ_AGAINST_WRITE, WRITE_AGAINST_READ, WRITE_AGAINST_WRITE };

static const int kind = CASE;
static pthread_mutex_t mutex;
static pthread_spinlock_t spin;
static pthread_rwlock_t lock;
static sem_t semaphore;
static int waiter_has_had_it;

static void take(int is_waiter) {
    int reads = kind == (is_waiter ? WRITE_AGAINST_READ : READ_AGAINST_WRITE);
    if (kind <= INHERITING) pthread_mutex_lock(&mutex);
    else if (kind == SPIN) pthread_spin_lock(&spin);
    else if (kind == SEMAPHORE) sem_wait(&semaphore);
    else (reads ? pthread_rwlock_rdlock : pthread_rwlock_wrlock)(&lock);
}

static void give(void) {
    if (kind <= INHERITING) pthread_mutex_unlock(&mutex);
    else if (kind == SPIN) pthread_spin_unlock(&spin);
    else if (kind == SEMAPHORE) sem_post(&semaphore);
    else pthread_rwlock_unlock(&lock);
}

static void *waiter(void *unused) {
    take(1);
    waiter_has_had_it = 1;
    give();
    return unused;
}

int main(int argc, char **argv) {
    if (argv[argc - 1][0] == 'f') pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){10});
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, kind == INHERITING ? PTHREAD_PRIO_INHERIT : PTHREAD_PRIO_NONE);
    pthread_mutex_init(&mutex, &attributes);
    pthread_spin_init(&spin, 0);
    sem_init(&semaphore, 0, 1);

    pthread_t thread;
    take(0);
    pthread_create(&thread, NULL, waiter, NULL);
    usleep(20000);
    give();
    take(0);
    puts(waiter_has_had_it ? "passed" : "the waiter was passed over");
    give();
}
