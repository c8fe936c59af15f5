/* Kernel-neutral workloads. port.h maps the b_* names onto one kernel's public API.
 * Figures are guest instructions per loop pass: under QEMU -icount shift=0 the
 * time-stamp counter advances by one per instruction. Priority 0 is the highest. */
#include "port.h"

#ifndef PASSES
#define PASSES 2000
#endif
#define CROWD 250
#define LONG_WAIT 100000

enum { HIGH = 1, MAIN = 2 };

static b_sem sem, never;
static b_queue queue;
static b_mutex mutex;
static volatile unsigned served;
static int next_task;

static inline unsigned now(void) {
    unsigned low, high;
    __asm__ volatile("rdtsc" : "=a"(low), "=d"(high) : : "memory");
    return low;
}

#define MEASURE(name, expected, body)                                   \
    do {                                                                \
        served = 0;                                                     \
        unsigned start = now();                                         \
        for (int pass = 0; pass < PASSES; pass++) { body; }             \
        unsigned spent = now() - start;                                 \
        b_report(name, (spent + PASSES / 2) / PASSES, served == (expected)); \
    } while (0)

static void spawn(void (*entry)(void *), int priority) { b_spawn(next_task++, entry, priority); }

static void sem_waiter(void *arg UNUSED) {
    for (int i = 0; i < PASSES; i++) served += b_sem_take(&sem);
    b_sem_take(&never);
}

static void timed_waiter(void *arg UNUSED) {
    for (int i = 0; i < PASSES; i++) served += b_sem_take_for(&sem, 2 * LONG_WAIT);
    b_sem_take(&never);
}

static void receiver(void *arg UNUSED) {
    unsigned message[4];
    for (unsigned i = 0; i < PASSES; i++) {
        b_queue_receive(&queue, message);
        served += message[3] == i;
    }
    b_sem_take(&never);
}

static void yielder(void *arg UNUSED) {
    for (int i = 0; i < PASSES; i++) { served++; b_yield(); }
    b_sem_take(&never);
}

static void sleeper(void *arg UNUSED) { b_sleep(LONG_WAIT); b_sem_take(&never); }

void b_on_interrupt(void) { b_sem_give_from_interrupt(&sem); }

static void driver(void *arg UNUSED) {
    unsigned out[4] = {0}, in[4];

    MEASURE("semaphore", PASSES, b_sem_give(&sem); served += b_sem_take(&sem));
    MEASURE("mutex", PASSES, served += b_mutex_lock(&mutex); b_mutex_unlock(&mutex));
    MEASURE("queue", PASSES, out[3] = pass; b_queue_send(&queue, out);
            b_queue_receive(&queue, in); served += in[3] == (unsigned)pass);

    spawn(sem_waiter, HIGH);
    b_sleep(1);
    MEASURE("semaphore-wake", PASSES, b_sem_give(&sem));

    spawn(timed_waiter, HIGH);
    b_sleep(1);
    MEASURE("timed-wake", PASSES, b_sem_give(&sem));

    spawn(receiver, HIGH);
    b_sleep(1);
    MEASURE("queue-wake", PASSES, out[3] = pass; b_queue_send(&queue, out));

    spawn(sem_waiter, HIGH);
    b_sleep(1);
    MEASURE("interrupt-wake", PASSES, b_raise_interrupt());

    spawn(yielder, MAIN);
    MEASURE("yield", PASSES, b_yield());
    b_sleep(1);

    for (int i = 0; i < CROWD; i++) spawn(sleeper, HIGH);
    spawn(timed_waiter, HIGH);
    b_sleep(2);
    MEASURE("timed-wake-250", PASSES, b_sem_give(&sem));

    b_exit();
}

void b_main(void) {
    b_sem_init(&sem);
    b_sem_init(&never);
    b_mutex_init(&mutex);
    b_queue_init(&queue); /* 8 messages of 16 bytes */
    spawn(driver, MAIN);
}
