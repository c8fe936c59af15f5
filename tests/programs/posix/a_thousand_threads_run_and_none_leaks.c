#include "posix.h"

enum { AT_ONCE = 1000, IN_TURN = 100000 };

static pthread_barrier_t all_there;
static sem_t done;

THREAD(meets_the_others) { return (char *)arg + (pthread_barrier_wait(&all_there) > 0); }
THREAD(returns) { return arg; }
THREAD(posts) { return (void *)sem_post(&done); }

/* How many threads the memory has room for. */
static int room(void) {
    static pthread_t threads[4 * AT_ONCE];
    int count = 0, result;
    while ((result = pthread_create(&threads[count], NULL, returns, NULL)) == 0) count++;
    CHECK(result == EAGAIN);
    for (int index = 0; index < count; index++) finish(threads[index]);
    return count;
}

int main(void) {
    int before = room();

    static pthread_t threads[AT_ONCE];
    pthread_barrier_init(&all_there, NULL, AT_ONCE);
    for (long index = 0; index < AT_ONCE; index++) threads[index] = start(meets_the_others, (void *)index);
    for (long index = 0; index < AT_ONCE; index++) CHECK(finish(threads[index]) == index);

    for (long index = 0; index < IN_TURN; index++) CHECK(elsewhere(returns, (void *)index) == index);

    /* Detached from the start, while it runs, and when it has ended. */
    pthread_attr_t detached;
    pthread_attr_init(&detached);
    pthread_attr_setdetachstate(&detached, PTHREAD_CREATE_DETACHED);
    sem_init(&done, 0, 0);
    for (int round = 0; round < AT_ONCE; round++) {
        pthread_t thread;
        CHECK(pthread_create(&thread, &detached, posts, NULL) == 0 && pthread_detach(start(posts, NULL)) == 0);
        thread = start(posts, NULL);
        for (int index = 0; index < 3; index++) sem_wait(&done);
        pthread_detach(thread);
    }
    settle();

    CHECK(room() == before);
    /* No guard page is left in what was given back. */
    CHECK(calloc(64 << 20, 1) != NULL);
    puts("passed");
}
