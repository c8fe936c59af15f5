/* low holds a; middle holds b and waits for a; high waits for b. */
#include "../check.h"

static eos_mutex_t a, b;
static eos_tcb_t *low, *middle;

#define CHECK_PRIORITIES(of_low, of_middle) \
    CHECK_EQUAL(eos_get_priority(low), of_low), CHECK_EQUAL(eos_get_priority(middle), of_middle)

TASK(holds_a) {
    eos_lock_mutex(&a, FOREVER);
    for (;;) {}
}

TASK(holds_b) {
    eos_lock_mutex(&b, FOREVER);
    eos_lock_mutex(&a, FOREVER);
}

TASK(wants_b) { eos_lock_mutex(&b, (int)arg); }

static eos_tcb_t *start(void (*entry)(void *), int timeout, unsigned priority) {
    eos_tcb_t *task = spawn(entry, (void *)timeout, priority);
    eos_sleep(1);
    return task;
}

TASK(tester) {
    low = start(holds_a, 0, 30);
    middle = start(holds_b, 0, 20);
    CHECK_PRIORITIES(20, 20);
    eos_tcb_t *high = start(wants_b, FOREVER, 5);
    CHECK_PRIORITIES(5, 5);

    eos_change_priority(high, 3);
    CHECK_PRIORITIES(3, 3);
    eos_change_priority(high, 25);
    CHECK_PRIORITIES(20, 20);
    eos_change_priority(high, 5);
    eos_change_priority(low, 40);
    CHECK_PRIORITIES(5, 5);

    eos_suspend_task(high);
    CHECK_PRIORITIES(20, 20);
    eos_resume_task(high);
    eos_sleep(1);
    CHECK_PRIORITIES(5, 5);
    eos_suspend_task(middle);
    CHECK_PRIORITIES(40, 5);
    eos_resume_task(middle);
    eos_sleep(1);
    CHECK_PRIORITIES(5, 5);
    eos_destroy_task(high);
    CHECK_PRIORITIES(20, 20);

    start(wants_b, 2, 5);
    CHECK_PRIORITIES(5, 5);
    eos_sleep(1);
    CHECK_PRIORITIES(20, 20);
    pass();
}

void eos_user_main(void) {
    eos_init_mutex(&a);
    eos_init_mutex(&b);
    spawn(tester, NULL, 0);
}
