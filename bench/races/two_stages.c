/* A two-stage update: money has left one account and not yet reached the other when both are read. */
#include "tasks.h"

static eos_mutex_t checking_lock, savings_lock;
static int checking = 100, savings;

TASK(mover) {
    eos_lock_mutex(&checking_lock, FOREVER);
    checking -= 10;
#ifndef FIXED
    eos_unlock_mutex(&checking_lock);
#endif
    eos_lock_mutex(&savings_lock, FOREVER);
    savings += 10;
    eos_unlock_mutex(&savings_lock);
#ifdef FIXED
    eos_unlock_mutex(&checking_lock);
#endif
}

TASK(auditor) {
    eos_lock_mutex(&checking_lock, FOREVER);
    eos_lock_mutex(&savings_lock, FOREVER);
    assert(checking + savings == 100);
    eos_unlock_mutex(&savings_lock);
    eos_unlock_mutex(&checking_lock);
}

void eos_user_main(void) {
    eos_init_mutex(&checking_lock);
    eos_init_mutex(&savings_lock);
    spawn(mover, 0, NORMAL);
    spawn(auditor, 0, NORMAL);
}
