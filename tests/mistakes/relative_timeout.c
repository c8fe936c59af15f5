// Right outcome: a note that the deadline is in 1970; two seconds from now was meant.
#include <pthread.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static void *patient(void *arg) {
    struct timespec two_seconds = {2, 0};
    if (pthread_mutex_timedlock(&lock, &two_seconds) != 0) {
        puts("gave up");
        return arg;
    }
    puts("got it");
    pthread_mutex_unlock(&lock);
    return arg;
}
int main(void) {
    pthread_t t;
    pthread_mutex_lock(&lock);
    pthread_create(&t, NULL, patient, NULL);
    usleep(200000);
    pthread_mutex_unlock(&lock);
    pthread_join(t, NULL);
    return 0;
}
