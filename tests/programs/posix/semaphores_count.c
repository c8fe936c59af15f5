// like: glibc
#include "posix.h"

static sem_t semaphore;

THREAD(waits) { return (void *)(long)(arg ? sem_timedwait(&semaphore, LATE) : sem_wait(&semaphore)); }

static int value(void) {
    int value = -1;
    CHECK(sem_getvalue(&semaphore, &value) == 0);
    return value;
}

int main(void) {
    unsigned most = SEM_VALUE_MAX;
    SHOW_ERRNO(sem_init(&semaphore, 0, most + 1));
    SHOW_ERRNO(sem_init(&semaphore, 0, most));
    SHOW_ERRNO(sem_post(&semaphore));
    SHOW_ERRNO(sem_destroy(&semaphore));

    SHOW_ERRNO(sem_init(&semaphore, 1, 3));
    SHOW_ERRNO(sem_wait(&semaphore));
    SHOW(value());
    SHOW_ERRNO(sem_trywait(&semaphore));
    SHOW_ERRNO(sem_timedwait(&semaphore, &(struct timespec){0, 0}));
    SHOW_ERRNO(sem_trywait(&semaphore));
    SHOW_ERRNO(sem_timedwait(&semaphore, INVALID_TIME));
    SHOW_ERRNO(sem_timedwait(&semaphore, SOON));
    SHOW(has_passed(CLOCK_REALTIME));

    pthread_t threads[] = {start(waits, NULL), start(waits, "timed")};
    settle();
    SHOW(value());
    for (int posts = 0; posts < 3; posts++) SHOW_ERRNO(sem_post(&semaphore));
    SHOW(finish(threads[0]) + finish(threads[1]));
    SHOW(value());
}
