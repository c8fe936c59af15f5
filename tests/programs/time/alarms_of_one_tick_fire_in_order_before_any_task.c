/* Though the first readies the most urgent task, and they were set on different ticks. */
// flags: --ticks 100
#include "../check.h"

static eos_alarm_t alarms[3];
static eos_semaphore_t semaphore;

ALARM(rings) {
    CHECK_EQUAL(now(), 70);
    eos_release_semaphore(&semaphore);
    note(arg);
}

TASK(tester) {
    eos_set_alarm(eos_get_system_timer(), &alarms[2], 70, rings, "a");
    eos_sleep(40);
    eos_set_alarm(eos_get_system_timer(), &alarms[0], 30, rings, "b");
    eos_sleep(29);
    eos_set_alarm(eos_get_system_timer(), &alarms[1], 1, rings, "c");
    eos_acquire_semaphore(&semaphore, FOREVER);
    CHECK_NOTES("abc");
    pass();
}

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 0, FIFO);
    spawn(tester, NULL, 0);
}
