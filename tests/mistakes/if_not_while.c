// Right outcome: a taker goes on with an empty shelf, as its wait is under if, not while.
#include <pthread.h>
#include <stdio.h>
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t filled = PTHREAD_COND_INITIALIZER;
static int shelf[4], count;
static void *take(void *arg) {
    pthread_mutex_lock(&lock);
    if (count == 0) pthread_cond_wait(&filled, &lock);
    printf("took %d\n", shelf[--count]);
    pthread_mutex_unlock(&lock);
    return arg;
}
int main(void) {
    pthread_t t[2];
    for (int i = 0; i < 2; i++) pthread_create(&t[i], NULL, take, NULL);
    for (int i = 1; i <= 2; i++) {
        pthread_mutex_lock(&lock);
        shelf[count++] = i;
        pthread_cond_signal(&filled);
        pthread_mutex_unlock(&lock);
    }
    for (int i = 0; i < 2; i++) pthread_join(t[i], NULL);
    return 0;
}
