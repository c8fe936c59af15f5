/* Lock order: two transfers in opposite directions each lock their own account first. */
#include "shared.h"

static struct account {
    pthread_mutex_t lock;
    int balance;
} accounts[2] = {{PTHREAD_MUTEX_INITIALIZER, 0}, {PTHREAD_MUTEX_INITIALIZER, 0}};

THREAD(transfer) {
    struct account *from = &accounts[(int)arg], *to = &accounts[1 - (int)arg];
#ifdef FIXED
    pthread_mutex_lock(&accounts[0].lock);
    pthread_mutex_lock(&accounts[1].lock);
#else
    pthread_mutex_lock(&from->lock);
    pthread_mutex_lock(&to->lock);
#endif
    from->balance -= 10;
    to->balance += 10;
    pthread_mutex_unlock(&to->lock);
    pthread_mutex_unlock(&from->lock);
    return NULL;
}

int main(void) {
    for (int i = 0; i < 2; i++) start(transfer, i);
    join_all();
}
