/* A two-stage update: money has left one account and not yet reached the other when both are read. */
#include "shared.h"

static pthread_mutex_t checking_lock = PTHREAD_MUTEX_INITIALIZER, savings_lock = PTHREAD_MUTEX_INITIALIZER;
static int checking = 100, savings;

THREAD(mover) {
    pthread_mutex_lock(&checking_lock);
    checking -= 10;
#ifndef FIXED
    pthread_mutex_unlock(&checking_lock);
#endif
    pthread_mutex_lock(&savings_lock);
    savings += 10;
    pthread_mutex_unlock(&savings_lock);
#ifdef FIXED
    pthread_mutex_unlock(&checking_lock);
#endif
    return NULL;
}

THREAD(auditor) {
    pthread_mutex_lock(&checking_lock);
    pthread_mutex_lock(&savings_lock);
    assert(checking + savings == 100);
    pthread_mutex_unlock(&savings_lock);
    pthread_mutex_unlock(&checking_lock);
    return NULL;
}

int main(void) {
    start(mover, 0);
    start(auditor, 0);
    join_all();
}
