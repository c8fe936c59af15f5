// Right outcome: a race on started. Built with -O2 it never ends, and Ctrl-C then says where it spins, and why.
#include <pthread.h>
#include <stdio.h>
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int started;
static void *work(void *arg) {
    pthread_mutex_lock(&lock);
    started++;
    pthread_mutex_unlock(&lock);
    return arg;
}
int main(void) {
    pthread_t t[2];
    for (int i = 0; i < 2; i++) pthread_create(&t[i], NULL, work, NULL);
    while (started != 2) {}
    puts("both have started");
    for (int i = 0; i < 2; i++) pthread_join(t[i], NULL);
    return 0;
}
