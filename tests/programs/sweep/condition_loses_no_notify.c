/* Wherever a tick lands in a wait, a notify or a broadcast, the right waiters wake, in order. */
// flags: --ticks 0 --shift 10
#include "sweep.h"

static eos_condition_t condition;
static eos_semaphore_t lock;
/* Under the lock: how many have begun to wait, and how many have come back. */
static unsigned waiters, woken;
static unsigned notifies;

/* Its result is its place among those that came back, from 1. */
SCRIPT(waits) {
    eos_acquire_semaphore(&lock, FOREVER);
    waiters++;
    eos_wait_condition(&condition, &lock);
    CHECK_EQUAL(lock.count, 0);
    self->result = ++woken;
    eos_release_semaphore(&lock);
}

SCRIPT(notifies_one) {
    COUNT(notifies);
    eos_notify_condition(&condition);
}

SCRIPT(notifies_a_known_waiter) {
    eos_acquire_semaphore(&lock, FOREVER);
    if (waiters > 0) notifies_one(self);
    eos_release_semaphore(&lock);
}

/* With the lock free, whoever was counted must be in the queue. */
SCRIPT(notifies_if_unlocked) {
    if (lock.count > 0 && waiters > 0) notifies_one(self);
}

SCRIPT(broadcasts) { eos_broadcast_condition(&condition); }

enum { CROWD = 4 };
static actor *crowd;

static void begin(int queue_type) {
    eos_init_condition(&condition, queue_type);
    eos_init_semaphore(&lock, 1, FIFO);
    waiters = woken = notifies = 0;
}

static void begin_with_a_crowd(int queue_type, unsigned priority) {
    begin(queue_type);
    crowd = actors + actor_count;
    for (int index = 0; index < CROWD; index++) enter(waits, priority);
    victim = &crowd[1];
}

/* Each further notify must bring back exactly one. */
static void notify_the_rest(void) {
    while (woken < waiters) {
        unsigned before = woken;
        notifies_one(NULL);
        CHECK_EQUAL(woken, before + 1);
    }
    CHECK_EQUAL(lock.count, 1);
}

static void waiting(void) {
    begin(FIFO);
    cue(waits, MIDDLING);
    play();
    CHECK_EQUAL(woken, notifies);
    notify_the_rest();
}

static void notifying(void) {
    begin_with_a_crowd(PRIORITY, URGENT);
    cue(notifies_one, MIDDLING);
    play();
    CHECK_EQUAL(woken, notifies);
    /* The tick may have turned those that were woken, but not changed which they are. */
    for (unsigned index = 0; index < CROWD; index++) CHECK_EQUAL(crowd[index].finished, index < notifies);
    notify_the_rest();
    CHECK_EQUAL(crowd[CROWD - 1].result, CROWD);
}

static void broadcasting(void) {
    begin_with_a_crowd(FIFO, LAX);
    cue(broadcasts, MIDDLING);
    play();
    resume(victim);
    for (int index = 0; index < CROWD; index++) CHECK(crowd[index].finished);
    notify_the_rest();
}

/* A broadcast that has begun is finished, even with its caller gone. */
static void losing_the_broadcaster(void) {
    begin_with_a_crowd(PRIORITY, LAX);
    victim = cue(broadcasts, MIDDLING);
    play();
    CHECK(woken == 0 || woken == CROWD);
    notify_the_rest();
}

static void sweep_all(void) {
    SWEEP(waiting, TICK_ALONE, IN_RIVAL(notifies_a_known_waiter), IN_EITHER(notifies_if_unlocked),
          IN_RIVAL(waits));
    SWEEP(notifying, TICK_ALONE, IN_EITHER(notifies_one));
    SWEEP(broadcasting, TICK_ALONE, IN_EITHER(notifies_one), IN_EITHER(broadcasts), IN_RIVAL(waits),
          IN_ALARM(suspends_victim), IN_ALARM(promotes_victim));
    SWEEP(losing_the_broadcaster, IN_EITHER(destroys_victim));
}
