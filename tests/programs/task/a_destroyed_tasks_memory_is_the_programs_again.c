/* In whatever state it was, the kernel keeps no pointer to it. */
#include "../check.h"

static struct { eos_tcb_t block; char stack[1024]; } tasks[4];
static eos_semaphore_t semaphore;

TASK(sleeps) { eos_sleep(2); note("slept "); }
TASK(waits) { eos_acquire_semaphore(&semaphore, 3); note("waited "); }

TASK(tester) {
    eos_create_task(&tasks[0].block, tasks[0].stack, 1024, sleeps, NULL, 10);
    eos_create_task(&tasks[1].block, tasks[1].stack, 1024, waits, NULL, 10);
    eos_create_task(&tasks[2].block, tasks[2].stack, 1024, waits, NULL, 10);
    eos_suspend_task(&tasks[2].block);
    eos_create_task(&tasks[3].block, tasks[3].stack, 1024, sleeps, NULL, 30);
    for (int i = 0; i < 4; i++) eos_destroy_task(&tasks[i].block);
    memset(tasks, 0xA5, sizeof tasks);
    eos_release_semaphore(&semaphore);
    eos_sleep(5);
    CHECK_NOTES("");
    for (unsigned i = 0; i < sizeof tasks; i++) CHECK_EQUAL(((int8u_t *)tasks)[i], 0xA5);
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 0, FIFO);
    spawn(tester, NULL, 20);
}
