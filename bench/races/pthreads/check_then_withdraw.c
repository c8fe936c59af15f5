/* Check then act: the balance is checked under one hold of the lock, and spent under the next. */
#include "shared.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int balance = 100;

THREAD(customer) {
    pthread_mutex_lock(&lock);
    int enough = balance >= 70;
#ifndef FIXED
    pthread_mutex_unlock(&lock);
    pthread_mutex_lock(&lock);
#endif
    if (enough) balance -= 70;
    pthread_mutex_unlock(&lock);
    return NULL;
}

int main(void) {
    start(customer, 0);
    start(customer, 0);
    join_all();
    assert(balance == 30);
}
