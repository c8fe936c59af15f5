/* A racy counter, with POSIX threads. Two of them add to it, and a switch between the read and the
 * write loses updates.
 *
 * With few additions each is done within its turn: make run APP=pthread_counter
 * With many it is not:                             make run APP=pthread_counter ARGS=1000000
 * The race is there either way:                    make explore APP=pthread_counter */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static int additions = 100;
/* Volatile, or the compiler would merge the additions into one. That does not make them safe. */
static volatile int counter;

static void *adder(void *arg) {
    for (int i = 0; i < additions; i++) counter = counter + 1;
    return arg;
}

int main(int argc, char *argv[]) {
    if (argc > 1) additions = atoi(argv[1]);
    pthread_t first, second;
    pthread_create(&first, NULL, adder, NULL);
    pthread_create(&second, NULL, adder, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    printf("the counter is %d, of %d\n", counter, 2 * additions);
    return counter != 2 * additions;
}
