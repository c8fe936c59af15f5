// Right outcome: pthread_join writes a whole pointer into ok, which is one byte.
#include <pthread.h>
#include <stdio.h>
#include <stdbool.h>
static void *work(void *arg) { return (char *)arg + 1; }
int main(void) {
    pthread_t t[3];
    int good = 0;
    for (int i = 0; i < 3; i++) pthread_create(&t[i], NULL, work, NULL);
    for (int i = 0; i < 3; i++) {
        bool ok;
        pthread_join(t[i], (void **)&ok);
        good += ok;
    }
    printf("%d of 3 succeeded\n", good);
    return 0;
}
