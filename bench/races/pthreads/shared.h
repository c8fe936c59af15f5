/* What the programs of this folder share. Each has one fault, most of them that of their namesake in
 * the folder above, and -DFIXED corrects it. */
#include <assert.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <unistd.h>

/* Defines a thread's function, which may ignore its `arg`. */
#define THREAD(name) static void *name(void *arg __attribute__((unused)))

static pthread_t threads[100];
static int started;

/* Only main calls these. */
static void start(void *(*function)(void *), int arg) {
    int error = pthread_create(&threads[started++], NULL, function, (void *)arg);
    assert(!error);
}

static inline void join_all(void) {
    while (started > 0) pthread_join(threads[--started], NULL);
}
