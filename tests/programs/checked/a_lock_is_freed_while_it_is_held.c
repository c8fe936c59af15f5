// flags: --check
// case: pthread_mutex_lock(lock) => a mutex that is held or waited for
// case: pthread_rwlock_wrlock(lock) => a read-write lock that is held or waited for
// case: pthread_rwlock_rdlock(lock) => a read-write lock that is held or waited for
// status: 1
// prints: eos: error: in use: ... @free
#include <pthread.h>
#include <stdlib.h>

int main(void) {
    void *lock = calloc(1, sizeof(pthread_mutex_t) + sizeof(pthread_rwlock_t));
    CASE;
    free(lock); // @free
}
