/* Wherever a tick lands in a lock, an unlock or a change to a chain of mutexes, each mutex has one
 * owner at most, goes to its most urgent waiter, and passes on exactly the priorities that it should. */
// flags: --ticks 0 --shift 10
#include "sweep.h"

/* A chain runs from the outer mutex to the inner, so they are locked in that order. */
enum { OUTER, INNER, MUTEXES };

static struct lock {
    eos_mutex_t mutex;
    actor *owner;
} locks[MUTEXES];
static struct lock *wanted[MOST_ACTORS];
/* An actor keeps its mutexes until its gate is opened. */
static eos_semaphore_t gates[MOST_ACTORS];
static actor *inner_owner;

static void lock(actor *self, struct lock *it) {
    wanted[self - actors] = it;
    int locked = eos_lock_mutex(&it->mutex, self->timeout);
    wanted[self - actors] = NULL;
    CHECK(locked ? it->owner == NULL : self->timeout != FOREVER);
    if (locked) it->owner = self;
}

static void unlock_all_when_told(actor *self) {
    if (locks[OUTER].owner != self && locks[INNER].owner != self) return;
    eos_acquire_semaphore(&gates[self - actors], FOREVER);
    for (struct lock *it = locks; it < locks + MUTEXES; it++) {
        if (it->owner != self) continue;
        it->owner = NULL;
        eos_unlock_mutex(&it->mutex);
    }
}

static void open_gate(actor *it) { eos_release_semaphore(&gates[it - actors]); }

SCRIPT(locks_outer) {
    lock(self, &locks[OUTER]);
    unlock_all_when_told(self);
}

SCRIPT(locks_inner) {
    lock(self, &locks[INNER]);
    unlock_all_when_told(self);
}

SCRIPT(locks_both) {
    lock(self, &locks[OUTER]);
    locks_inner(self);
}

SCRIPT(has_inner_unlocked) { open_gate(inner_owner); }

static int waits_for(actor *it, struct lock *lock) { return wanted[it - actors] == lock && !it->suspended; }

static unsigned due_priority(actor *owner) {
    unsigned due = owner->priority;
    for (struct lock *held = locks; held < locks + MUTEXES; held++) {
        EACH_ACTOR(it) {
            if (held->owner == owner && waits_for(it, held) && due_priority(it) < due) due = due_priority(it);
        }
    }
    return due;
}

static void check_priorities(void) {
    EACH_ACTOR(it) {
        /* It may have been stopped between a call and its own record of it. */
        if (it->suspended) continue;
        CHECK_EQUAL(eos_get_priority(it->task), due_priority(it));
        /* Nobody waits for a mutex that is free. */
        CHECK(!wanted[it - actors] || !eos_lock_mutex(&wanted[it - actors]->mutex, NO_WAIT));
    }
}

/* No task may see a priority that is only part of the way down the chain. */
SCRIPT(checks_the_chain) {
    CHECK_EQUAL(eos_get_priority(locks[INNER].owner->task), eos_get_priority(locks[OUTER].owner->task));
}

static void play_and_unwind(void) {
    play();
    check_priorities();
    EACH_ACTOR(it) resume(it);
    check_priorities();
    tick();
    check_priorities();
    EACH_ACTOR(it) CHECK(!wanted[it - actors] || it->timeout != SOON);

    for (struct lock *held = &locks[INNER]; held >= locks; held--) {
        while (held->owner) {
            actor *heir = NULL;
            EACH_ACTOR(it) {
                if (waits_for(it, held) && (!heir || due_priority(it) < due_priority(heir))) heir = it;
            }
            open_gate(held->owner);
            CHECK(!heir || !wanted[heir - actors]);
            check_priorities();
        }
    }
}

static void begin(void) {
    for (int index = 0; index < MUTEXES; index++) eos_init_mutex(&locks[index].mutex);
    for (int index = 0; index < MOST_ACTORS; index++) eos_init_semaphore(&gates[index], 0, FIFO);
}

/* Returns the actor in the middle, which holds the outer mutex and waits for the inner. */
static actor *begin_with_a_chain(void) {
    begin();
    inner_owner = enter(locks_inner, LAX + 10);
    enter(locks_inner, LAX + 1);
    return enter(locks_both, LAX);
}

static void locking_a_free_mutex(void) {
    begin();
    inner_owner = cue(locks_inner, MIDDLING, SOON);
    open_gate(inner_owner);
    play_and_unwind();
}

static void lending_down_a_chain(void) {
    victim = begin_with_a_chain();
    cue(locks_outer, MIDDLING, SOON);
    play_and_unwind();
}

static void lending_for_ever(void) {
    begin_with_a_chain();
    victim = cue(locks_outer, MIDDLING, FOREVER);
    play_and_unwind();
}

static void unlocking_for_the_more_urgent(void) {
    begin_with_a_chain();
    victim = enter(locks_inner, URGENT, SOON);
    cue(has_inner_unlocked, MIDDLING);
    play_and_unwind();
}

/* The waiter is woken long before it runs, and must pass the wake on if it is stopped. */
static void unlocking_for_the_less_urgent(void) {
    begin();
    inner_owner = enter(locks_inner, URGENT);
    victim = enter(locks_inner, LAX - 10, LATER);
    enter(locks_inner, LAX);
    cue(has_inner_unlocked, MIDDLING);
    play_and_unwind();
}

static void stopping_the_unlocker(void) {
    begin_with_a_chain();
    victim = inner_owner;
    cue(has_inner_unlocked, MIDDLING);
    play_and_unwind();
}

static void unlocking_both(void) {
    open_gate(begin_with_a_chain());
    victim = enter(locks_outer, URGENT, SOON);
    cue(has_inner_unlocked, MIDDLING);
    play_and_unwind();
}

SCRIPT(destroys_the_lender) {
    destroy(victim);
    wanted[victim - actors] = NULL;
}

static void changing_the_lender(void (*change)(actor *)) {
    begin_with_a_chain();
    victim = enter(locks_outer, MIDDLING + 1, SOON);
    cue(change, MIDDLING);
    play_and_unwind();
}

static void promoting_the_lender(void) { changing_the_lender(promotes_victim); }
static void suspending_the_lender(void) { changing_the_lender(suspends_victim); }
static void destroying_the_lender(void) { changing_the_lender(destroys_the_lender); }

#define RIVALS TICK_ALONE, IN_RIVAL(locks_inner), IN_RIVAL(locks_outer)
#define MOVES IN_ALARM(suspends_victim), IN_ALARM(promotes_victim), IN_ALARM(demotes_victim)
#define CHAIN IN_ALARM(has_inner_unlocked), IN_RIVAL(checks_the_chain)

static void sweep_all(void) {
    SWEEP(locking_a_free_mutex, RIVALS);
    SWEEP(lending_down_a_chain, RIVALS, MOVES, CHAIN);
    SWEEP(lending_for_ever, RIVALS, MOVES, CHAIN);
    SWEEP(unlocking_for_the_more_urgent, RIVALS, MOVES);
    SWEEP(unlocking_for_the_less_urgent, RIVALS, MOVES);
    SWEEP(stopping_the_unlocker, IN_EITHER(suspends_victim));
    SWEEP(unlocking_both, RIVALS, MOVES);
    SWEEP(promoting_the_lender, RIVALS, CHAIN, IN_ALARM(suspends_victim));
    SWEEP(suspending_the_lender, RIVALS, CHAIN, IN_ALARM(promotes_victim));
    SWEEP(destroying_the_lender, RIVALS, IN_ALARM(has_inner_unlocked));
}
