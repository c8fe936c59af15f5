/* 10000 ticks last 10000 periods of the timer, to within half of one. */
// flags: --hz 5000 --shift 6 --ticks 0
#include "../pc.h"

enum { TIMER_HERTZ = 1193182, DIVISOR = (TIMER_HERTZ + 2500) / 5000, TICKS = 10000 };

static eos_semaphore_t ball;
static eos_alarm_t alarms[100];
static unsigned rallies;

/* A hundred at once take longer than a tick. */
ALARM(repeats) { eos_set_alarm(eos_get_system_timer(), arg, 97, repeats, arg); }

TASK(plays) {
    for (;; rallies++) {
        eos_release_semaphore(&ball);
        eos_acquire_semaphore(&ball, 1);
        if (rallies % 16 == 0) eos_sleep(1);
    }
}

TASK(tester) {
    /* Neither end falls on a tick that shares its slot with the alarms, and so is handled late. */
    eos_sleep(5);
    long long began = nanoseconds();
    eos_sleep(TICKS);
    long long counts = (nanoseconds() - began) * TIMER_HERTZ / 1000000000;
    CHECK_EQUAL((counts + DIVISOR / 2) / DIVISOR, TICKS);
    CHECK(rallies > TICKS);
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&ball, 0, PRIORITY);
    for (int i = 0; i < 100; i++) repeats(&alarms[i]);
    for (int i = 0; i < 4; i++) spawn(plays, NULL, 20 + i / 2);
    spawn(tester, NULL, 0);
}
