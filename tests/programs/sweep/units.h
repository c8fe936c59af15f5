/* Scenes for whatever is counted and waited for: units, messages, free slots and blocks. */
#include "sweep.h"

/* Each test defines these. There are no units at first, and `give` never has to wait. */
static void init(int queue_type);
static int take(int timeout);
static void give(void);
/* Called last, with every unit taken. */
static void check_contents(void);

/* An actor's result. */
enum { SERVED = 1 };

static int order;
static unsigned given, taken;
/* How many waiters may have lost their place: to one who came later, or by being moved. */
static unsigned displaced;
/* The actors before this one were in the queue when the play began. */
static actor *first_latecomer;

SCRIPT(gives) {
    give();
    COUNT(given);
}

SCRIPT(gives_twice) {
    gives(self);
    gives(self);
}

SCRIPT(snatches) {
    if (!take(NO_WAIT)) return;
    COUNT(taken);
    COUNT(displaced);
}

SCRIPT(waits) {
    unsigned called = now();
    if (take(self->timeout)) {
        COUNT(taken);
        self->result = SERVED;
    } else {
        CHECK(self->timeout != FOREVER && now() - called >= (unsigned)self->timeout);
    }
}

static int was_queued(actor *it) { return it->script == waits && it < first_latecomer; }

static int is_due_before(actor *one, actor *other) {
    if (order == PRIORITY && one->priority != other->priority) return one->priority < other->priority;
    return one < other;
}

static int was_overtaken(actor *it) {
    EACH_ACTOR(other) {
        /* The victim may have been woken at a rank that it no longer has. */
        if (!was_queued(it) || !was_queued(other) || (other == victim && order == PRIORITY)) continue;
        if (other->result == SERVED && is_due_before(it, other)) return 1;
    }
    return 0;
}

static void check_nobody_waits_in_vain(void) {
    EACH_ACTOR(it) CHECK(it->finished || it->suspended || !take(NO_WAIT));
}

/* Gives one unit, which must go to one waiter. Returns that one, or NULL if none was left. */
static actor *serve_next(void) {
    actor *served = NULL;
    unsigned waiting = 0;
    EACH_ACTOR(it) waiting |= !it->finished << (it - actors);
    if (!waiting) return NULL;
    gives(NULL);
    EACH_ACTOR(it) {
        if (!(waiting >> (it - actors) & 1) || !it->finished) continue;
        CHECK(served == NULL && it->result == SERVED);
        served = it;
    }
    CHECK(served != NULL);
    return served;
}

static void begin(void) {
    init(order);
    given = taken = displaced = 0;
    victim = NULL;
    first_latecomer = actors + MOST_ACTORS;
}

/* Plays with one more actor, and then checks all that the queue and the count must be. */
static void play_with(void (*script)(actor *), int timeout) {
    first_latecomer = cue(script, MIDDLING, timeout);
    if (!victim) victim = first_latecomer;
    unsigned victims_priority = victim->priority;
    play();

    check_nobody_waits_in_vain();
    EACH_ACTOR(it) {
        /* One that has timed out looks once more, and so may take another's unit too. */
        displaced += it->result == SERVED && (!was_queued(it) || it->timeout == SOON);
        displaced += it == victim && (it->suspended || it->priority != victims_priority);
        resume(it);
    }
    check_nobody_waits_in_vain();
    EACH_ACTOR(it) CHECK(it->finished || !was_queued(it) || it->timeout != SOON);
    tick();
    EACH_ACTOR(it) CHECK(it->finished || it->timeout != SOON);

    unsigned overtaken = 0;
    for (actor *served; (served = serve_next());) {
        overtaken += was_overtaken(served);
        EACH_ACTOR(it) CHECK(it->finished || order == FIFO || it->priority >= served->priority);
    }
    CHECK(overtaken <= displaced);
    while (take(NO_WAIT)) CHECK(++taken <= given);
    CHECK_EQUAL(taken, given);
    check_contents();
}

/* Waiters of several ranks, two of them equal, and all less urgent than the actor on cue. */
static void enter_crowd(void) {
    enter(waits, LAX - 10, FOREVER);
    enter(waits, LAX, LATER);
    enter(waits, LAX - 10, FOREVER);
}

static inline void taking_the_last(void) {
    begin();
    gives(NULL);
    play_with(waits, SOON);
}

static inline void waiting_alone(void) {
    begin();
    play_with(waits, SOON);
}

static inline void waiting_in_a_crowd(void) {
    begin();
    enter(waits, URGENT, SOON);
    enter_crowd();
    play_with(waits, LATER);
}

static inline void giving_to_nobody(void) {
    begin();
    play_with(gives, FOREVER);
}

static inline void giving_to_the_more_urgent(void) {
    begin();
    victim = enter(waits, URGENT, SOON);
    enter_crowd();
    play_with(gives, FOREVER);
}

/* The waiter is woken long before it runs, and much may happen in between. */
static inline void giving_to_the_less_urgent(void) {
    begin();
    victim = enter(waits, MIDDLING + 1, LATER);
    enter_crowd();
    play_with(gives, FOREVER);
}

#define TRAFFIC TICK_ALONE, IN_EITHER(gives), IN_ALARM(gives_twice), IN_EITHER(snatches), IN_RIVAL(waits)

static inline void sweep_taking_and_giving(void) {
    for (order = FIFO; order <= PRIORITY; order++) {
        SWEEP(taking_the_last, TRAFFIC);
        SWEEP(waiting_alone, TRAFFIC);
        SWEEP(waiting_in_a_crowd, TRAFFIC, IN_ALARM(suspends_victim), IN_ALARM(promotes_victim));
        SWEEP(giving_to_nobody, TRAFFIC);
        SWEEP(giving_to_the_more_urgent, TRAFFIC, IN_ALARM(suspends_victim));
        SWEEP(giving_to_the_less_urgent, TRAFFIC, IN_ALARM(suspends_victim), IN_ALARM(demotes_victim));
    }
}
