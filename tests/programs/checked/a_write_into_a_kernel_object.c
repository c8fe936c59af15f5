// flags: --check
// case: SPILL(0) => the task device.task\n
// case: SPILL(1) => the semaphore device.lock\n
// case: SPILL(2) => the alarm device.alarm\n
// case: memset(&device.alarm, 0, sizeof device.alarm) => the alarm device.alarm\n
// case: device.lock.count++ => the semaphore device.lock\n
// status: 1
// prints: eos: error: stray write: this overwrites ... @write, in culprit\n
#include "../report/culprit.h"

static struct {
    char first[8];
    eos_tcb_t task;
    char second[8];
    eos_semaphore_t lock;
    char third[8];
    eos_alarm_t alarm;
} device;

static char stack[4096];
UNUSED static char *volatile names[] = {device.first, device.second, device.third};

#define SPILL(name) for (int i = 0; i < 12; i++) names[name][i] = 'n'

TASK(nothing) {}

TASK(culprit) {
    eos_create_task(&device.task, stack, sizeof stack, nothing, NULL, 30);
    eos_init_semaphore(&device.lock, 1, FIFO);
    eos_set_alarm(eos_get_system_timer(), &device.alarm, 5, nothing, NULL);
    CASE; // @write
}
