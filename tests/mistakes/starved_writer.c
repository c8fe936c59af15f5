// Right outcome: main starves at the write lock, as overlapping readers never all let go.
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>
static pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
static int stop;
static void *reader(void *arg) {
    for (int seen = 0; !seen;) {
        pthread_rwlock_rdlock(&lock);
        seen = stop;
        usleep(50000);
        pthread_rwlock_unlock(&lock);
    }
    return arg;
}
int main(void) {
    pthread_t t[3];
    for (int i = 0; i < 3; i++) {
        pthread_create(&t[i], NULL, reader, NULL);
        usleep(17000);
    }
    pthread_rwlock_wrlock(&lock);
    stop = 1;
    pthread_rwlock_unlock(&lock);
    for (int i = 0; i < 3; i++) pthread_join(t[i], NULL);
    puts("written");
    return 0;
}
