// flags: --ticks=0
#include "../check.h"

static eos_semaphore_t job;
static volatile unsigned rounds[2];

TASK(feeder) {
    for (;; rounds[0]++) eos_release_semaphore(&job);
}

TASK(equal) {
    for (;;) rounds[1]++;
}

/* Keeps the CPU until the next tick, so that every tick lands here. */
TASK(helper) {
    for (;;) {
        eos_acquire_semaphore(&job, FOREVER);
        spin_until(now() + 1);
    }
}

TASK(judge) {
    eos_sleep(10);
    CHECK(rounds[0] >= 3);
    CHECK(rounds[1] > 0);
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&job, 0, FIFO);
    spawn(feeder, 0, 30);
    spawn(equal, 0, 30);
    spawn(helper, 0, 5);
    spawn(judge, 0, 1);
}
