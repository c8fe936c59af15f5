/* purse.c, corrected: each payer holds the lock from its read to its write.
 *
 * Prove it with: make explore APP=purse_fixed ALL=1 */
#include <assert.h>
#include <pthread.h>

enum { PAYERS = 3, WAGE = 10 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int purse;

static void *pay(void *arg) {
    pthread_mutex_lock(&lock);
    int before = purse;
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
