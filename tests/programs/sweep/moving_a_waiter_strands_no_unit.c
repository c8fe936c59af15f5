/* Wherever a tick lands while a waiter is suspended, resumed, destroyed or given another priority,
 * every unit finds a taker and the others keep their order. */
// flags: --ticks 0 --shift 10
#include "semaphore.h"

static void (*move)(actor *);

static void moving_the_first(void) {
    begin();
    victim = enter(waits, MIDDLING + 1, SOON);
    enter_crowd();
    play_with(move, FOREVER);
}

static void moving_one_in_the_middle(void) {
    begin();
    enter(waits, URGENT, FOREVER);
    victim = enter(waits, LAX - 10, LATER);
    enter_crowd();
    play_with(move, FOREVER);
}

SCRIPT(gives_and_moves) {
    gives(self);
    move(self);
}

/* The wake must pass to the next, if this one is not to run. */
static void moving_the_woken(void) {
    begin();
    victim = enter(waits, MIDDLING + 1, LATER);
    enter_crowd();
    play_with(gives_and_moves, FOREVER);
}

/* There and back, so that it does not matter which of two changes comes last. */
SCRIPT(reranks_victim) {
    unsigned priority = eos_get_priority(victim->task);
    eos_change_priority(victim->task, priority + 1);
    eos_change_priority(victim->task, priority);
    displaced++;
}

static void sweep_move(const char *name, void (*script)(actor *)) {
    printf("%s\n", name);
    move = script;
    SWEEP(moving_the_first, TICK_ALONE, IN_EITHER(gives), IN_RIVAL(waits));
    SWEEP(moving_one_in_the_middle, IN_ALARM(gives_twice), IN_RIVAL(waits), IN_ALARM(reranks_victim));
    SWEEP(moving_the_woken, IN_ALARM(gives), IN_EITHER(snatches));
}

static void resuming(unsigned priority) {
    begin();
    victim = enter(waits, priority, SOON);
    enter_crowd();
    suspend(victim);
    displaced = 1;
    play_with(resumes_victim, FOREVER);
}

static void resuming_the_more_urgent(void) { resuming(URGENT); }
static void resuming_the_less_urgent(void) { resuming(LAX); }

static void sweep_all(void) {
    for (order = FIFO; order <= PRIORITY; order++) {
        sweep_move("suspending", suspends_victim);
        sweep_move("destroying", destroys_victim);
        sweep_move("promoting", promotes_victim);
        sweep_move("demoting", demotes_victim);
        SWEEP(resuming_the_more_urgent, TRAFFIC, IN_EITHER(suspends_victim), IN_EITHER(resumes_victim));
        SWEEP(resuming_the_less_urgent, TRAFFIC, IN_EITHER(suspends_victim), IN_EITHER(resumes_victim));
    }
}
