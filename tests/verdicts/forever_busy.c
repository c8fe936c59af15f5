// Right outcome: a pass within a few seconds.
#include <assert.h>
#include <pthread.h>
pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
unsigned rounds;
void *loop(void *u) {
    (void)u;
    for (;;) {
        pthread_mutex_lock(&m);
        rounds++;
        pthread_mutex_unlock(&m);
    }
}
int main(void) {
    pthread_t p, q;
    pthread_create(&p, NULL, loop, NULL);
    pthread_create(&q, NULL, loop, NULL);
    pthread_join(p, NULL);
    pthread_join(q, NULL);
    return 0;
}
