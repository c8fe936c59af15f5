// case: memset(&alarm, 0, sizeof alarm) => tick 3 ...  --check=1 --cflags=
// case: overrun() => a jump to address 0x41414141 ... in culprit (tcb1)\n
// status: 1
// prints: eos: error: page fault: ... \neos: a checked run may find an earlier mistake: ... checked_run.c ... --check=1 ... --cflags=
// never: help
#include "culprit.h"

static eos_alarm_t alarm;
static volatile size_t too_many = 40;

UNUSED static __attribute__((noinline)) void overrun(void) {
    char local[4];
    memset(local, 'A', too_many);
}

TASK(culprit) {
    eos_set_alarm(eos_get_system_timer(), &alarm, 3, culprit, NULL);
    CASE;
    eos_sleep(5);
}
