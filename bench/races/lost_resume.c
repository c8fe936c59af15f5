/* A lost wake-up: the worker is resumed just before it suspends itself. */
#include "tasks.h"

static eos_tcb_t *worker_task;
static eos_semaphore_t jobs;
static volatile int has_job;

TASK(worker) {
#ifdef FIXED
    eos_acquire_semaphore(&jobs, FOREVER);
#else
    if (!has_job) eos_suspend_task(worker_task);
#endif
    printf("working\n");
}

TASK(boss) {
    has_job = 1;
#ifdef FIXED
    eos_release_semaphore(&jobs);
#else
    eos_resume_task(worker_task);
#endif
}

void eos_user_main(void) {
    eos_init_semaphore(&jobs, 0, FIFO);
    worker_task = spawn(worker, 0, NORMAL);
    spawn(boss, 0, NORMAL);
}
