// flags: --hz 2000 --ticks 2000
#include "../pc.h"

static eos_alarm_t alarm;
static double solo[3];
static unsigned interruptions;

static __attribute__((noipa)) double compute(int seed, int steps) {
    double sum = seed, factor = 1.0 + seed / 1000.0;
    for (int i = 1; i <= steps; i++) sum += factor / i;
    return sum;
}

static void interrupt(void) {
    volatile double result = compute(2, 20);
    CHECK(result == solo[2]);
    interruptions++;
}

ALARM(rings) {
    interrupt();
    eos_set_alarm(eos_get_system_timer(), &alarm, 3, rings, NULL);
}

HANDLER(handles) {
    answer_clock();
    interrupt();
}

TASK(computes) {
    volatile double result = compute((int)arg, 50000);
    CHECK(result == solo[(int)arg]);
    note("same ");
}

TASK(tester) {
    CHECK_NOTES("same same ");
    CHECK(interruptions > 20);
    pass();
}

void eos_user_main(void) {
    for (int i = 0; i < 3; i++) solo[i] = compute(i, i < 2 ? 50000 : 20);
    rings(NULL);
    eos_set_interrupt_handler(CLOCK_LINE, handles, NULL);
    eos_enable_irq_line(CLOCK_LINE);
    start_clock();
    spawn(computes, (void *)0, 10);
    spawn(computes, (void *)1, 10);
    spawn(tester, NULL, 20);
}
