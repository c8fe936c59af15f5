/* Check then act: the balance is checked under one hold of the lock, and spent under the next. */
#include "tasks.h"

static eos_mutex_t lock;
static int balance = 100;

TASK(customer) {
    eos_lock_mutex(&lock, FOREVER);
    int enough = balance >= 70;
#ifndef FIXED
    eos_unlock_mutex(&lock);
    eos_lock_mutex(&lock, FOREVER);
#endif
    if (enough) balance -= 70;
    eos_unlock_mutex(&lock);
}

TASK(auditor) { assert(balance == 30); }

void eos_user_main(void) {
    eos_init_mutex(&lock);
    spawn(customer, 0, NORMAL);
    spawn(customer, 0, NORMAL);
    spawn(auditor, 0, LAST);
}
