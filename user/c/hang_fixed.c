/* hang.c, corrected: the logger waits for an entry first, and only then takes the lock. */
#include <core/eos.h>

static eos_semaphore_t lock, entries;
static int latest;

static eos_tcb_t tasks[3];
static char stacks[3][4096];

static void sensor(void *arg) {
    (void)arg;
    for (int reading = 1; reading <= 3; reading++) {
        eos_acquire_semaphore(&lock, 0);
        latest = reading;
        eos_release_semaphore(&lock);
        eos_release_semaphore(&entries);
        eos_sleep(5);
    }
}

static void logger(void *arg) {
    (void)arg;
    for (int logged = 0; logged < 3; logged++) {
        eos_acquire_semaphore(&entries, 0);
        eos_acquire_semaphore(&lock, 0);
        printf("reading %d\n", latest);
        eos_release_semaphore(&lock);
    }
    eos_exit(0);
}

static void blinker(void *arg) {
    (void)arg;
    for (;;) eos_sleep(4);
}

void eos_user_main(void) {
    eos_init_semaphore(&lock, 1, FIFO);
    eos_init_semaphore(&entries, 0, FIFO);
    eos_create_task(&tasks[0], stacks[0], sizeof stacks[0], sensor, NULL, 10);
    eos_create_task(&tasks[1], stacks[1], sizeof stacks[1], logger, NULL, 20);
    eos_create_task(&tasks[2], stacks[2], sizeof stacks[2], blinker, NULL, 30);
}
