/* Wherever a tick lands in a wait for a POSIX condition, a barrier, a once or a thread's end, the
 * waiter goes on exactly when it should. */
// flags: --ticks 0 --shift 10
#include <pthread.h>

#include "sweep.h"

/* ---- A condition, with a mutex of either protocol ---- */

static pthread_mutex_t mutex;
static pthread_cond_t condition;
static int protocol, is_waiting, is_signalled;

SCRIPT(waits) {
    pthread_mutex_lock(&mutex);
    is_waiting = 1;
    pthread_cond_wait(&condition, &mutex);
    CHECK(is_signalled);
    pthread_mutex_unlock(&mutex);
}

SCRIPT(signals_a_known_waiter) {
    pthread_mutex_lock(&mutex);
    if (is_waiting && !is_signalled++) pthread_cond_signal(&condition);
    pthread_mutex_unlock(&mutex);
}

static void waiting_for_a_signal(void) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, protocol);
    pthread_mutex_init(&mutex, &attributes);
    condition = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    is_waiting = is_signalled = 0;
    actor *waiter = cue(waits, MIDDLING);
    play();
    CHECK_EQUAL(waiter->finished, is_signalled);
    signals_a_known_waiter(NULL);
}

/* ---- A barrier ---- */

enum { PARTY = 3 };
static pthread_barrier_t barrier;
static unsigned arrived, passed, serial;

SCRIPT(arrives) {
    COUNT(arrived);
    if (pthread_barrier_wait(&barrier) == PTHREAD_BARRIER_SERIAL_THREAD) COUNT(serial);
    CHECK(COUNT(passed) < arrived / PARTY * PARTY);
}

static void arriving_after(int others) {
    pthread_barrier_init(&barrier, NULL, PARTY);
    arrived = passed = serial = 0;
    for (int index = 0; index < others; index++) victim = enter(arrives, index ? LAX : URGENT);
    cue(arrives, MIDDLING);
    play();
    resume(victim);
    CHECK_EQUAL(passed, arrived / PARTY * PARTY);
    while (arrived % PARTY != 0) enter(arrives, URGENT);
    CHECK(passed == arrived && serial == arrived / PARTY);
}

static void arriving_early(void) { arriving_after(1); }
static void arriving_last(void) { arriving_after(2); }

/* ---- Once, and a thread's end. Both wait at a gate ---- */

static eos_semaphore_t gate;
static pthread_once_t once;
static unsigned calls, is_done;

SCRIPT(opens_the_gate) { eos_release_semaphore(&gate); }

static void prepare(void) {
    COUNT(calls);
    eos_acquire_semaphore(&gate, FOREVER);
    is_done = 1;
}

SCRIPT(needs_it_prepared) {
    pthread_once(&once, prepare);
    CHECK(is_done && calls == 1);
}

static void begin_at_the_gate(void) {
    eos_init_semaphore(&gate, 0, FIFO);
    once = (pthread_once_t)PTHREAD_ONCE_INIT;
    calls = is_done = 0;
}

static void preparing(void) {
    begin_at_the_gate();
    opens_the_gate(NULL);
    cue(needs_it_prepared, MIDDLING);
    play();
}

static void waiting_until_prepared(void) {
    begin_at_the_gate();
    enter(needs_it_prepared, URGENT);
    victim = cue(needs_it_prepared, MIDDLING);
    play();
    if (!is_done) opens_the_gate(NULL);
    resume(victim);
}

static pthread_t thread;
static eos_tcb_t *first_block;

static void *ends_when_told(void *result) {
    /* Each gets the memory of the one before, unless that has leaked. */
    if (!first_block) first_block = eos_get_current_task();
    CHECK(eos_get_current_task() == first_block);
    prepare();
    return result;
}

SCRIPT(joins) {
    void *result = NULL;
    CHECK(pthread_join(thread, &result) == 0 && is_done && result == &thread);
}

SCRIPT(detaches) { CHECK_EQUAL(pthread_detach(thread), 0); }

static void begin_with_a_thread(void) {
    begin_at_the_gate();
    pthread_create(&thread, NULL, ends_when_told, &thread);
    pthread_setschedparam(thread, SCHED_RR, &(struct sched_param){LOWEST_PRIORITY - URGENT});
}

static void joining(void) {
    begin_with_a_thread();
    victim = cue(joins, MIDDLING);
    play();
    if (!is_done) opens_the_gate(NULL);
    resume(victim);
}

static void ending(void) {
    begin_with_a_thread();
    cue(opens_the_gate, MIDDLING);
    play();
}

static void ending_for_a_joiner(void) {
    begin_with_a_thread();
    victim = enter(joins, URGENT - 1);
    cue(opens_the_gate, MIDDLING);
    play();
    resume(victim);
}

static void sweep_all(void) {
    for (protocol = PTHREAD_PRIO_NONE; protocol <= PTHREAD_PRIO_INHERIT; protocol++) {
        SWEEP(waiting_for_a_signal, TICK_ALONE, IN_RIVAL(signals_a_known_waiter));
    }
    SWEEP(arriving_early, TICK_ALONE, IN_RIVAL(arrives), IN_ALARM(suspends_victim));
    SWEEP(arriving_last, TICK_ALONE, IN_RIVAL(arrives), IN_ALARM(suspends_victim));
    SWEEP(preparing, TICK_ALONE, IN_RIVAL(needs_it_prepared));
    SWEEP(waiting_until_prepared, TICK_ALONE, IN_EITHER(opens_the_gate), IN_ALARM(suspends_victim));
    SWEEP(joining, TICK_ALONE, IN_EITHER(opens_the_gate), IN_ALARM(suspends_victim));
    SWEEP(ending, IN_RIVAL(joins), IN_EITHER(detaches));
    SWEEP(ending_for_a_joiner, TICK_ALONE, IN_ALARM(suspends_victim));
}
