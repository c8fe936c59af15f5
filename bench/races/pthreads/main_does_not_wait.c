/* Main returns without joining, so the fault shows only if the others get to run before that. */
#include "shared.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int balance = 10, payments;

THREAD(payer) {
    pthread_mutex_lock(&lock);
    balance -= 3;
    payments++;
    pthread_mutex_unlock(&lock);
    return NULL;
}

THREAD(auditor) {
    pthread_mutex_lock(&lock);
#ifdef FIXED
    assert(balance == 10 - 3 * payments);
#else
    assert(payments < 2 || balance == 7);
#endif
    pthread_mutex_unlock(&lock);
    return NULL;
}

int main(void) {
    start(auditor, 0);
    start(payer, 0);
    start(payer, 0);
}
