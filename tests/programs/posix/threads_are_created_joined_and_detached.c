// like: glibc
#include "posix.h"

static pthread_t seen;
static sem_t done;

THREAD(doubles) { return (void *)(2 * (long)arg); }
THREAD(joins_another) { return (void *)(finish(*(pthread_t *)arg) + 1); }
THREAD(joins_itself) { return (void *)(long)pthread_join(pthread_self(), NULL); }
THREAD(posts) { return (void *)(long)sem_post(&done); }

THREAD(notes_itself) {
    seen = pthread_self();
    return NULL;
}

static void says(void *text) { puts(text); }

static void leave(void) {
    pthread_cleanup_push(says, "inner");
    pthread_exit((void *)7);
    pthread_cleanup_pop(0);
}

THREAD(exits_from_a_call) {
    pthread_cleanup_push(says, "outer");
    pthread_cleanup_push(says, "never");
    pthread_cleanup_pop(0);
    pthread_cleanup_push(says, "popped");
    pthread_cleanup_pop(1);
    leave();
    pthread_cleanup_pop(0);
    return NULL;
}

THREAD(fills_a_large_local) {
    volatile char large[900000];
    for (size_t index = 0; index < sizeof large; index += 1000) large[index] = 1;
    return (void *)(long)(large[0] + large[899000]);
}

int main(void) {
    SHOW(elsewhere(doubles, (void *)21));
    pthread_t thread = start(doubles, (void *)4);
    settle();
    SHOW(elsewhere(joins_another, &thread));
    SHOW(elsewhere(joins_itself, NULL));
    SHOW(elsewhere(exits_from_a_call, NULL));
    SHOW((long)fills_a_large_local(NULL));

    thread = start(notes_itself, NULL);
    SHOW(!!pthread_equal(thread, pthread_self()));
    pthread_t copy = thread;
    SHOW(pthread_join(thread, NULL));
    SHOW(seen == copy);
    SHOW(!!pthread_equal(pthread_self(), pthread_self()));

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 1 << 20);
    SHOW(pthread_create(&thread, &attributes, fills_a_large_local, NULL));
    SHOW(finish(thread));

    sem_init(&done, 0, 0);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    SHOW(pthread_create(&thread, &attributes, posts, NULL));
    SHOW(pthread_detach(start(posts, NULL)));
    thread = start(posts, NULL);
    for (int posted = 0; posted < 3; posted++) sem_wait(&done);
    settle();
    SHOW(pthread_detach(thread));
}
