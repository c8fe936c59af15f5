// flags: --start 0xFFFFFFF0
// flags: --start 0x7FFFFFF0
#include "../check.h"

static eos_alarm_t alarms[3];
static eos_semaphore_t empty;
static unsigned start;

ALARM(rings) {
    CHECK_EQUAL(now() - start, arg);
    note("rang ");
}

TASK(periodic) {
    eos_set_period(eos_get_current_task(), 8);
    for (unsigned release = 8;; release += 8) {
        eos_sleep(0);
        CHECK_EQUAL(now() - start, release);
        note("released ");
    }
}

TASK(tester) {
    CHECK_EQUAL(eos_acquire_semaphore(&empty, 25), 0);
    CHECK_EQUAL(now() - start, 25);
    CHECK_NOTES("released rang rang released rang released ");
    pass();
}

void eos_user_main(void) {
    start = now();
    CHECK_EQUAL(start << 1, 0xFFFFFFE0);
    for (int i = 0; i < 3; i++) eos_set_alarm(eos_get_system_timer(), &alarms[i], 15 + i, rings, (void *)(15 + i));
    eos_init_semaphore(&empty, 0, FIFO);
    spawn(periodic, NULL, 10);
    spawn(tester, NULL, 20);
}
