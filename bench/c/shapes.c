/* Instructions per pass of the operations that workloads.c leaves out.
 * Run with SHIFT=0. */
#include "bench.h"

#ifndef PASSES
#define PASSES 500
#endif

static eos_tcb_t driver, tasks[256];
static unsigned driver_stack[2048], stacks[256][512];
static int spawned;
static volatile unsigned served;

static eos_semaphore_t semaphore;
static eos_mutex_t mutex;
static eos_event_t event;
static eos_pool_t pool;
static unsigned blocks[8][32];

static void spawn(void (*entry)(void *), unsigned argument, int priority) {
    eos_create_task(&tasks[spawned], stacks[spawned], sizeof stacks[0], entry, (void *)argument, priority);
    spawned++;
}

/* Each pass must add one to `served`. Afterwards the row's tasks are destroyed. */
#define ROW(name, pass)                                                               \
    do {                                                                              \
        eos_sleep(1);                                                                 \
        served = 0;                                                                   \
        unsigned start = instructions();                                              \
        for (int n = 0; n < PASSES; n++) { pass; }                                    \
        unsigned figure = (instructions() - start + PASSES / 2) / PASSES;             \
        printf("bench %s %u %s\n", name, figure, served == PASSES ? "ok" : "WRONG");  \
        while (spawned) eos_destroy_task(&tasks[--spawned]);                          \
    } while (0)

static void suspends_itself(void *arg UNUSED) {
    for (;; served++) eos_suspend_task(&tasks[0]);
}

static void takes_units(void *arg UNUSED) {
    for (;; served++) eos_acquire_semaphore(&semaphore, 0);
}

static void contends(void *arg UNUSED) {
    for (;; served++) {
        eos_acquire_semaphore(&semaphore, 0);
        eos_lock_mutex(&mutex, 0);
        eos_unlock_mutex(&mutex);
    }
}

static void awaits_flags(void *mask) {
    for (;; served++) eos_wait_event(&event, (unsigned)mask, EOS_ANY | EOS_CLEAR, 0);
}

static void releases(int8s_t irq UNUSED, void *arg UNUSED) { eos_release_semaphore(&semaphore); }
static void resumes(int8s_t irq UNUSED, void *arg UNUSED) { eos_resume_task(&tasks[0]); }

static void drive(void *arg UNUSED) {
    spawn(suspends_itself, 0, 1);
    ROW("resume", eos_resume_task(&tasks[0]));

    eos_set_interrupt_handler(LINE, resumes, NULL);
    spawn(suspends_itself, 0, 1);
    ROW("interrupt-resume", RAISE());

    eos_set_interrupt_handler(LINE, releases, NULL);
    ROW("interrupt", RAISE(); served += eos_acquire_semaphore(&semaphore, -1));

    for (int i = 0; i < 8; i++) spawn(takes_units, 0, 1 + i);
    ROW("semaphore-wake-8", eos_release_semaphore(&semaphore));

    spawn(contends, 0, 1);
    ROW("mutex-contended", eos_lock_mutex(&mutex, 0); eos_release_semaphore(&semaphore); eos_unlock_mutex(&mutex));

    spawn(awaits_flags, 1, 1);
    ROW("event-wake", eos_set_event(&event, 1));

    for (int i = 0; i < 250; i++) spawn(awaits_flags, i ? 2 : 1, i ? 2 + i % 28 : 1);
    ROW("event-wake-250", eos_set_event(&event, 1));

    for (int i = 0; i < 250; i++) spawn(awaits_flags, 2, 2 + i % 28);
    ROW("event-unawaited-250", eos_set_event(&event, 4); served++);

    ROW("pool", eos_free_block(&pool, eos_allocate_block(&pool, 0)); served++);
    eos_exit(0);
}

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 0, PRIORITY);
    eos_init_mutex(&mutex);
    eos_init_event(&event);
    eos_init_pool(&pool, blocks, 8, sizeof blocks[0], FIFO);
    eos_create_task(&driver, driver_stack, sizeof driver_stack, drive, NULL, 31);
}
