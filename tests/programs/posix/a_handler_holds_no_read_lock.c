// status: 1
// prints: the read-write lock lock is unlocked by a thread that does not hold it
#include <core/eos.h>
#include <pthread.h>

static pthread_rwlock_t lock;
static eos_alarm_t alarm;
static volatile int has_fired;

static void unlocks(void *it) {
    pthread_rwlock_unlock(it);
    has_fired = 1;
}

int main(void) {
    pthread_rwlock_rdlock(&lock);
    eos_set_alarm(eos_get_system_timer(), &alarm, 1, unlocks, &lock);
    while (!has_fired) {}
}
