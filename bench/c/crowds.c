/* Instructions that each long call takes when it has CROWD tasks or alarms to work through.
 * Run with SHIFT=0. The driver is the most urgent task, so none that it wakes runs meanwhile. */
#include "bench.h"

static eos_tcb_t tasks[CROWD + 1];
static unsigned stacks[CROWD][256];
static eos_semaphore_t never, lock;
static eos_condition_t condition;
static eos_event_t event;
static eos_mutex_t chain[CROWD];
static eos_counter_t counter;
static eos_alarm_t alarms[CROWD];
static volatile unsigned served, last_seen;

#define TIME(call) ({ unsigned start = instructions(); call; instructions() - start; })

/* Lets the crowd run, and checks that the call has reached all of it. */
static void report(const char *name, unsigned spent) {
    eos_sleep(1);
    printf("bench %s-%d %u %s\n", name, CROWD, spent, served == CROWD ? "ok" : "WRONG");
    served = 0;
}

/* Runs `entry` in each task of the crowd, until all of them wait. */
static void gather(void (*entry)(void *)) {
    eos_sleep(1);
    for (int i = 0; i < CROWD; i++)
        eos_create_task(&tasks[i], stacks[i], sizeof stacks[0], entry, (void *)i, 2 + i * 7 % 60);
    eos_sleep(1);
}

static void count(void *arg UNUSED) { served++; }
static void time_out(void *arg UNUSED) { served += !eos_acquire_semaphore(&never, 2); }
static void await_event(void *arg UNUSED) { served += eos_wait_event(&event, 1, EOS_ANY, 0); }

static void await_notify(void *arg UNUSED) {
    eos_acquire_semaphore(&lock, 0);
    eos_wait_condition(&condition, &lock);
    served++;
    eos_release_semaphore(&lock);
}

/* Holds one mutex, and waits for the next. */
static void link(void *arg) {
    int index = (int)arg;
    eos_lock_mutex(&chain[index], 0);
    eos_sleep(1);
    if (index + 1 < CROWD) eos_lock_mutex(&chain[index + 1], 1000);
    eos_sleep(0);
}

/* Keeps the time of the last instruction, or nearly, before the CPU is taken away. */
static void watch_clock(void *arg UNUSED) {
    for (;;) last_seen = instructions();
}

/* Sleeps into the next tick, and returns how long after its interrupt the caller runs again. */
static unsigned lateness(void) {
    static eos_tcb_t watcher;
    static unsigned stack[256];
    eos_create_task(&watcher, stack, sizeof stack, watch_clock, NULL, LOWEST_PRIORITY);
    eos_sleep(1);
    unsigned late = instructions() - last_seen;
    eos_destroy_task(&watcher);
    return late;
}

static void driver(void *arg UNUSED) {
    for (int i = 0; i < CROWD; i++) eos_set_alarm(&counter, &alarms[i], 1, count, NULL);
    report("alarms", TIME(eos_trigger_counter(&counter)));

    gather(time_out);
    report("urgent-task-late", lateness());

    gather(await_event);
    report("event", TIME(eos_set_event(&event, 1)));

    gather(await_notify);
    unsigned requeue = TIME(eos_change_priority(&tasks[CROWD - 1], 62));
    report("broadcast", TIME(eos_broadcast_condition(&condition)));
    printf("bench requeue-%d %u ok\n", CROWD, requeue);

    gather(link);
    eos_sleep(1);
    unsigned inherit = TIME(eos_change_priority(&tasks[0], 1));
    for (int i = 0; i < CROWD; i++) served += eos_get_priority(&tasks[i]) == 1;
    report("inheritance", inherit);
    eos_exit(0);
}

void eos_user_main(void) {
    static unsigned stack[1024];
    eos_init_semaphore(&never, 0, PRIORITY);
    eos_init_semaphore(&lock, 1, FIFO);
    eos_init_condition(&condition, PRIORITY);
    eos_init_event(&event);
    eos_init_counter(&counter, 0);
    for (int i = 0; i < CROWD; i++) eos_init_mutex(&chain[i]);
    eos_create_task(&tasks[CROWD], stack, sizeof stack, driver, NULL, 0);
}
