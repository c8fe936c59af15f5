// Right outcome: a note that main's return ended the run before thread 2 ever ran.
#include <pthread.h>
#include <stdio.h>
static void *work(void *arg) {
    puts("the worker works");
    return arg;
}
int main(void) {
    pthread_t t;
    pthread_create(&t, NULL, work, NULL);
    puts("worker made");
    pthread_detach(t);
    return 0;
}
