/* Wherever a tick lands while a task yields, suspends or destroys itself, creates or resumes others
 * or changes a priority, the most urgent task runs and equals keep their turns. */
// flags: --ticks 0 --shift 10
#include "sweep.h"

enum { EQUALS = 3, TURNS = 7 };

static actor *equals, *turns[TURNS];
static unsigned turn_count;

SCRIPT(takes_turns) {
    for (;;) {
        unsigned turn = COUNT(turn_count);
        if (turn >= TURNS) return;
        turns[turn] = self;
        eos_schedule();
    }
}

SCRIPT(yields) { eos_schedule(); }

static void yielding(void) {
    turn_count = 0;
    equals = actors + actor_count;
    for (int index = 0; index < EQUALS; index++) cue(takes_turns, MIDDLING);
    play();
    /* The tick costs the task that it interrupts one turn at most. */
    int skipped = turns[0] - equals;
    for (int turn = 1; turn < TURNS; turn++) skipped += (turns[turn] - turns[turn - 1] - 1 + EQUALS) % EQUALS;
    CHECK(skipped <= 1);
}

SCRIPT(notes_its_turn) { note("other "); }

SCRIPT(suspends_itself) {
    eos_suspend_task(self->task);
    note("resumed ");
}

/* A resume that comes first changes nothing. One that comes later has the task run on at once. */
static void suspending_oneself(void) {
    victim = cue(suspends_itself, MIDDLING);
    cue(notes_its_turn, LAX);
    play();
    if (!victim->finished) CHECK_NOTES("other ");
    resume(victim);
    CHECK(strstr(notes, "resumed "));
    notes[0] = 0;
}

SCRIPT(destroys_itself) {
    self->finished = 1;
    eos_destroy_task(self->task);
    CHECK(!"ran on");
}

static void destroying_oneself(void) {
    victim = cue(destroys_itself, MIDDLING);
    cue(notes_its_turn, MIDDLING);
    play();
    resume(victim);
    CHECK_NOTES("other ");
}

SCRIPT(steps_back) {
    set_priority(self, LAX + 1);
    note("itself ");
}

static void lowering_oneself(void) {
    victim = cue(steps_back, MIDDLING);
    cue(notes_its_turn, LAX);
    play();
    resume(victim);
    CHECK_NOTES("other itself ");
}

SCRIPT(raises_the_victim) {
    promotes_victim(self);
    note("itself ");
}

static void raising_another(void) {
    cue(raises_the_victim, MIDDLING);
    victim = cue(notes_its_turn, LAX);
    play();
    CHECK_NOTES("other itself ");
}

SCRIPT(resumes_all) { EACH_ACTOR(it) resume(it); }

/* A task that two resume at once must join its level once, or its equals would drop out. */
static void resuming_among_equals(void) {
    for (int index = 0; index < EQUALS; index++) suspend(cue(notes_its_turn, LAX));
    cue(resumes_all, MIDDLING);
    play();
    CHECK_NOTES("other other other ");
}

static eos_tcb_t child;

TASK(notes_and_returns) { note("child "); }

SCRIPT(creates_a_child) {
    static char stack[512];
    eos_create_task(&child, stack, sizeof stack, notes_and_returns, NULL, URGENT);
    note("itself ");
}

/* The child has ended by the next performance, or creating it again would be reported. */
static void creating_and_ending(void) {
    /* Once beforehand, since a control block's first use takes another path. */
    creates_a_child(NULL);
    CHECK_NOTES("child itself ");
    victim = cue(creates_a_child, MIDDLING);
    play();
    resume(victim);
    CHECK_NOTES("child itself ");
}

static void sweep_all(void) {
    SWEEP(yielding, TICK_ALONE, IN_RIVAL(yields));
    SWEEP(suspending_oneself, TICK_ALONE, IN_EITHER(resumes_victim));
    SWEEP(destroying_oneself, TICK_ALONE, IN_EITHER(suspends_victim), IN_EITHER(destroys_victim));
    SWEEP(lowering_oneself, TICK_ALONE, IN_EITHER(suspends_victim));
    SWEEP(raising_another, TICK_ALONE, IN_EITHER(promotes_victim));
    SWEEP(resuming_among_equals, TICK_ALONE, IN_EITHER(resumes_all));
    SWEEP(creating_and_ending, TICK_ALONE, IN_EITHER(suspends_victim));
}
