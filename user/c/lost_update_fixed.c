/* lost_update.c, corrected: a mutex makes the read and the write one step.
 * No seed fails: make explore APP=lost_update_fixed */
#include <assert.h>
#include <core/eos.h>

enum { CLERKS = 2, DEPOSITS = 100 };

static volatile int balance;
static eos_mutex_t balance_lock;
static eos_semaphore_t finished;

static eos_tcb_t clerks[CLERKS], auditor_task;
static char stacks[CLERKS + 1][4096];

static void clerk(void *arg) {
    (void)arg;
    for (int i = 0; i < DEPOSITS; i++) {
        eos_lock_mutex(&balance_lock, 0);
        int seen = balance;
        balance = seen + 1;
        eos_unlock_mutex(&balance_lock);
    }
    eos_release_semaphore(&finished);
}

static void auditor(void *arg) {
    (void)arg;
    for (int i = 0; i < CLERKS; i++) eos_acquire_semaphore(&finished, 0);
    printf("the balance is %d\n", balance);
    assert(balance == CLERKS * DEPOSITS);
}

void eos_user_main(void) {
    eos_init_mutex(&balance_lock);
    eos_init_semaphore(&finished, 0, FIFO);
    for (int i = 0; i < CLERKS; i++) eos_create_task(&clerks[i], stacks[i], sizeof stacks[i], clerk, NULL, 20);
    eos_create_task(&auditor_task, stacks[CLERKS], sizeof stacks[CLERKS], auditor, NULL, 10);
}
