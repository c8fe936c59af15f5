/* Wherever a tick lands in a wait for flags or in setting them, each flag goes to one waiter that
 * clears it, or else stays set, and nobody is left waiting for flags that are there. */
// flags: --ticks 0 --shift 10
#include "sweep.h"

/* Each is set once at most in a play. */
enum { A = 1, B = 2, C = 4, EVERY_FLAG = A | B | C };

static eos_event_t event;
static unsigned raised, consumed;

static void set(unsigned flags) {
    __atomic_fetch_or(&raised, flags, __ATOMIC_SEQ_CST);
    eos_set_event(&event, flags);
}

static unsigned consume(unsigned mask, int timeout) {
    unsigned flags = eos_wait_event(&event, mask, EOS_ALL | EOS_CLEAR, timeout);
    CHECK(flags == mask || (flags == 0 && timeout != FOREVER));
    CHECK_EQUAL(__atomic_fetch_or(&consumed, flags, __ATOMIC_SEQ_CST) & flags, 0);
    return flags;
}

/* An actor's argument is its mask. */
SCRIPT(consumes) { self->result = consume(self->argument, self->timeout); }
SCRIPT(watches) { self->result = eos_wait_event(&event, self->argument, EOS_ANY, self->timeout); }
SCRIPT(sets_a_and_b) { set(A | B); }
SCRIPT(sets_c) { set(C); }
SCRIPT(snatches_a) { consume(A, NO_WAIT); }

/* With takers waiting, flag A is handed over in the step that sets it, so nobody else finds it. */
SCRIPT(misses_a) { CHECK_EQUAL(consume(A, NO_WAIT), 0); }
SCRIPT(clears_a) { eos_clear_event(&event, A); }

/* What was handed to a task that never returns with it must go to the next. */
SCRIPT(destroys_victim_unless_running) {
    if (eos_get_current_task() != victim->task) destroy(victim);
}

SCRIPT(consumes_c) {
    self->argument = C;
    consumes(self);
}

static unsigned flags_left(void) { return eos_wait_event(&event, EVERY_FLAG, EOS_ANY, NO_WAIT); }

static void begin(void) {
    eos_init_event(&event);
    raised = consumed = 0;
}

static void play_and_check(void) {
    play();
    EACH_ACTOR(it) resume(it);
    CHECK_EQUAL(flags_left(), raised & ~consumed);
    CHECK_EQUAL(consumed & ~raised, 0);
    EACH_ACTOR(it) CHECK(it->finished || (flags_left() & it->argument) != it->argument);
    tick();
    EACH_ACTOR(it) CHECK(it->finished || it->timeout != SOON);

    /* Those who are left must all still be in the queue, the most urgent first. */
    for (;;) {
        actor *first = NULL;
        EACH_ACTOR(it) {
            if (!it->finished && (!first || it->priority < first->priority)) first = it;
        }
        if (!first) return;
        consumed = 0;
        eos_clear_event(&event, EVERY_FLAG);
        set(first->argument);
        CHECK_EQUAL(first->result, first->argument);
    }
}

static void waiting(void) {
    begin();
    enter(consumes, LAX, FOREVER, C);
    victim = cue(consumes, MIDDLING, SOON, C);
    play_and_check();
}

static void waiting_for_the_rest(void) {
    begin();
    set(A | B);
    cue(consumes, MIDDLING, LATER, A | C);
    play_and_check();
}

/* The pass wakes some and keeps others, and the victim's flag has a second taker. */
static void setting_for_a_crowd(int victims_timeout) {
    begin();
    actor *watcher = enter(watches, RIVAL + 1, FOREVER, B);
    enter(consumes, URGENT, LATER, B | C);
    victim = enter(consumes, LAX - 10, victims_timeout, A);
    enter(consumes, LAX - 5, FOREVER, C);
    enter(consumes, LAX, FOREVER, A);
    cue(sets_a_and_b, MIDDLING);
    play_and_check();
    CHECK_EQUAL(watcher->result, B);
}

static void setting(void) { setting_for_a_crowd(FOREVER); }
static void setting_as_one_times_out(void) { setting_for_a_crowd(SOON); }

static void sweep_all(void) {
    SWEEP(waiting, TICK_ALONE, IN_EITHER(sets_c), IN_RIVAL(consumes_c), IN_ALARM(suspends_victim));
    SWEEP(waiting_for_the_rest, TICK_ALONE, IN_EITHER(sets_c), IN_EITHER(snatches_a));
    SWEEP(setting, IN_EITHER(sets_c), IN_EITHER(misses_a), IN_EITHER(clears_a), IN_RIVAL(consumes_c),
          IN_EITHER(suspends_victim), IN_ALARM(promotes_victim), IN_ALARM(demotes_victim),
          IN_ALARM(destroys_victim_unless_running));
    SWEEP(setting_as_one_times_out, TICK_ALONE, IN_EITHER(sets_c), IN_ALARM(misses_a));
}
