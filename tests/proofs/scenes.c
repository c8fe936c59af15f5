/* By SEED, a small program for a dependency rule that the random ones seldom need. Its last line is the order of its marks. */
#include <core/eos.h>
#include <stdlib.h>

static eos_tcb_t tasks[3];
static char stacks[3][8192];
static eos_semaphore_t units;
static eos_mutex_t mutex;
static eos_alarm_t alarm;
static volatile int order, flag, other;
static int saw[3];

static void mark(int me) {
    int32u_t were_on = eos_disable_interrupt();
    order = 10 * order + me + 1;
    eos_restore_interrupt(were_on);
}

static void ring(void *unused) {
    (void)unused;
    flag = 1;
}

/* Two sleeps, of which either may begin first. */
static void sleeps(int me) {
    if (me < 2) eos_sleep(1), saw[me] = me ? other : (other = 1);
}

/* One task sets a timer, which another moves or cancels. */
static void alarms(int me) {
    if (me == 0) eos_set_alarm(eos_get_system_timer(), &alarm, 2, ring, NULL);
    if (me == 1) eos_set_alarm(eos_get_system_timer(), &alarm, 0, NULL, NULL);
}

/* The least urgent task runs only while both others wait. */
static void levels(int me) {
    if (me == 0) eos_sleep(1), flag = 1;
    if (me == 1) eos_release_semaphore(&units);
    if (me == 2) saw[me] = flag;
}

/* The first task wakes the most urgent, and the second may come before that or not. */
static void preemption(int me) {
    if (me == 0) eos_acquire_semaphore(&units, EOS_FOREVER), flag = 1;
    if (me == 1) eos_release_semaphore(&units);
    if (me == 2) eos_sleep(1), saw[me] = flag;
}

/* What a critical section touches depends on what it finds. */
static void varying(int me) {
    int32u_t were_on = eos_disable_interrupt();
    if (me == 0) flag = 1;
    if (me == 1) saw[me] = other;
    if (me == 2 && !flag) other = saw[me] = 1;
    eos_restore_interrupt(were_on);
}

/* An owner inherits a priority, which a third task looks at. */
static void inheritance(int me) {
    if (me == 0) eos_sleep(1), eos_lock_mutex(&mutex, EOS_FOREVER), mark(me), eos_unlock_mutex(&mutex);
    if (me == 1) eos_lock_mutex(&mutex, EOS_FOREVER), mark(me), eos_unlock_mutex(&mutex);
    if (me == 2) mark(me);
}

/* One task looks at another, which changes itself. */
static void handles(int me) {
    if (me == 0) eos_set_period(&tasks[2], 5);
    if (me == 1) saw[me] = eos_get_period(&tasks[2]);
}

static const struct { void (*act)(int); int priorities[3]; } SCENES[] = {
    {sleeps, {5, 5, 9}},  {alarms, {5, 5, 9}},     {levels, {5, 5, 9}},  {preemption, {1, 5, 5}},
    {varying, {5, 5, 5}}, {inheritance, {1, 5, 5}}, {handles, {5, 5, 9}},
};

static void run(void *me) { SCENES[SEED].act((int)me); }

static void tell(void) { printf("%d %d %d %d %d\n", order, flag, saw[0], saw[1], saw[2]); }

void eos_user_main() {
    eos_init_semaphore(&units, 0, FIFO);
    eos_init_mutex(&mutex);
    for (int i = 0; i < 3; i++) eos_create_task(&tasks[i], stacks[i], sizeof stacks[i], run, (void *)i, SCENES[SEED].priorities[i]);
    atexit(tell);
}
