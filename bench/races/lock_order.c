/* Lock order: two transfers in opposite directions each lock their own account first. */
#include "tasks.h"

static struct account {
    eos_mutex_t lock;
    int balance;
} accounts[2];

TASK(transfer) {
    struct account *from = &accounts[(int)arg], *to = &accounts[1 - (int)arg];
#ifdef FIXED
    eos_lock_mutex(&accounts[0].lock, FOREVER);
    eos_lock_mutex(&accounts[1].lock, FOREVER);
#else
    eos_lock_mutex(&from->lock, FOREVER);
    eos_lock_mutex(&to->lock, FOREVER);
#endif
    from->balance -= 10;
    to->balance += 10;
    eos_unlock_mutex(&to->lock);
    eos_unlock_mutex(&from->lock);
}

void eos_user_main(void) {
    for (int i = 0; i < 2; i++) {
        eos_init_mutex(&accounts[i].lock);
        spawn(transfer, i, NORMAL);
    }
}
