/* A lost update with no data race. Every access is under the lock, but the lock is let go between reading and writing.
 *
 * Find the order that fails with: make explore APP=purse ALL=1 */
#include <assert.h>
#include <pthread.h>

enum { PAYERS = 3, WAGE = 10 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int purse;

static void *pay(void *arg) {
    pthread_mutex_lock(&lock);
    int before = purse;
    pthread_mutex_unlock(&lock); /* Another payer can come in here. */
    pthread_mutex_lock(&lock);
    purse = before + WAGE;
    pthread_mutex_unlock(&lock);
    return arg;
}

int main(void) {
    pthread_t payers[PAYERS];
    for (int i = 0; i < PAYERS; i++) pthread_create(&payers[i], NULL, pay, NULL);
    for (int i = 0; i < PAYERS; i++) pthread_join(payers[i], NULL);
    assert(purse == PAYERS * WAGE);
}
