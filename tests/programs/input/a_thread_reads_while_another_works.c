// like: glibc
// input: 3 4\n5\n
// status: 1
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>

static sem_t given, taken;
static int number;

static void *squares(void *arg) {
    while (sem_wait(&given) == 0 && number != 0) {
        printf("%d\n", number * number);
        sem_post(&taken);
    }
    return arg;
}

int main(void) {
    pthread_t worker;
    sem_init(&given, 0, 0);
    sem_init(&taken, 0, 0);
    pthread_create(&worker, NULL, squares, NULL);
    while (scanf("%d", &number) == 1) sem_post(&given), sem_wait(&taken);
    number = 0;
    sem_post(&given);
    return pthread_join(worker, NULL) + feof(stdin);
}
