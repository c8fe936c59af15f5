/* Wherever a tick lands in a sleep, in setting an alarm or among timers that are expiring, each
 * timer expires once, on its tick and in its turn. */
// flags: --ticks 0 --shift 10
#include "sweep.h"

static unsigned elapsed(void) { return now() - opening; }

static void tick_until(unsigned ticks) {
    while (elapsed() < ticks) tick();
}

/* ---- Sleeping ---- */

SCRIPT(sleeps) {
    unsigned called = elapsed();
    eos_sleep(self->timeout);
    self->result = elapsed();
    CHECK(self->result >= called + self->timeout);
}

SCRIPT(sleeps_once_more) { eos_sleep(1); }

static void sleeping(void) {
    actor *other = enter(sleeps, LAX, 2);
    victim = cue(sleeps, MIDDLING, 2);
    play();
    resume(victim);
    tick_until(3);
    CHECK_EQUAL(other->result, 2);
    CHECK(victim->result == 2 || victim->result == 3);
}

/* Unlike a sleep, this ends on the same tick whether the swept one comes before the call or after. */
SCRIPT(keeps_its_period) {
    for (unsigned release = 1; release <= 2; release++) {
        eos_sleep(0);
        CHECK_EQUAL(elapsed(), release * self->argument);
    }
    self->result = eos_get_overruns(self->task);
    eos_set_period(self->task, 0);
}

static void waiting_for_release(unsigned period) {
    victim = cue(keeps_its_period, MIDDLING, .argument = period);
    eos_set_period(victim->task, period);
    play();
    resume(victim);
    tick_until(2 * period);
    CHECK(victim->result <= (period == 1));
}

static void waiting_for_the_next_tick(void) { waiting_for_release(1); }
static void waiting_for_a_later_tick(void) { waiting_for_release(2); }

/* ---- Setting an alarm ---- */

enum { ALARMS = 5 };
static eos_alarm_t alarms[ALARMS];
static const char *const names[ALARMS] = {"a", "b", "c", "d", "e"};
static unsigned rang_at[ALARMS];

ALARM(rings) {
    note(names[(uintptr_t)arg]);
    rang_at[(uintptr_t)arg] = elapsed();
}

static void set(eos_counter_t *counter, uintptr_t index, unsigned ticks) {
    eos_set_alarm(counter, &alarms[index], ticks, rings, (void *)index);
}

static void check_notes_are(const char *one, const char *other) {
    CHECK_NOTES(strcmp(notes, one) == 0 ? one : other);
}

SCRIPT(sets_b) { set(eos_get_system_timer(), 1, self->timeout); }
SCRIPT(sets_b_for_later) { set(eos_get_system_timer(), 1, 3); }
SCRIPT(sets_d) { set(eos_get_system_timer(), 3, 1); }
SCRIPT(cancels_b) { set(eos_get_system_timer(), 1, 0); }

/* Alarm b is due on the swept tick, between two others, when an actor sets it anew. */
static void play_with_b_set_to(int ticks) {
    for (int index = 0; index < 3; index++) set(eos_get_system_timer(), index, 1);
    cue(sets_b, MIDDLING, ticks);
    play();
    tick_until(4);
}

static void cancelling(void) {
    play_with_b_set_to(0);
    check_notes_are("abc", "ac");
}

static void postponing(void) {
    play_with_b_set_to(2);
    CHECK_EQUAL(rang_at[1], strlen(notes) == 4 ? 3 : 2);
    check_notes_are("abcb", "acb");
}

static void setting_beside_another(void) {
    cue(sets_b, MIDDLING, 2);
    play();
    tick_until(4);
    CHECK_EQUAL(rang_at[3], 2);
    check_notes_are("bd", "db");
}

/* Of two settings that race, one holds and the other leaves no trace. */
static void setting_the_same(void) {
    for (int index = 0; index < 3; index++) set(eos_get_system_timer(), index, 2);
    cue(sets_b, MIDDLING, 2);
    play();
    tick_until(4);
    CHECK(rang_at[1] == 3 || rang_at[1] == 4);
    CHECK_NOTES("acb");
}

/* ---- Expiring ---- */

static eos_counter_t counter;
/* So far ahead that it shares a slot with the next tick, in any wheel of up to this many. */
enum { A_TURN = 64 };

SCRIPT(triggers) { eos_trigger_counter(&counter); }
SCRIPT(cancels_b_and_c) { set(&counter, 1, 0), set(&counter, 2, 0); }
SCRIPT(cancels_c) { set(&counter, 2, 0); }

/* Alarms a, c and d are due, with b among them, which is not. Then comes e. */
static void trigger_and_run_on(void) {
    eos_init_counter(&counter, -1);
    const unsigned ticks[ALARMS] = {1, 1 + A_TURN, 1, 1, 2};
    for (int index = 0; index < ALARMS; index++) set(&counter, index, ticks[index]);
    cue(triggers, MIDDLING);
    play();
    while (counter.tick != A_TURN - 1) triggers(NULL);
    note(" ");
    triggers(NULL);
}

static void expiring(void) {
    trigger_and_run_on();
    CHECK_NOTES("acde b");
}

static void losing_a_due_alarm(void) {
    trigger_and_run_on();
    check_notes_are("acde b", "ade b");
}

static void losing_two_neighbours(void) {
    trigger_and_run_on();
    check_notes_are("acde ", "ade ");
}

SCRIPT(ticks) { tick(); }

/* The swept tick lands within another. It must be counted, and handled after that one. */
static void ticking(void) {
    actor *first = enter(sleeps, URGENT, 1), *second = enter(sleeps, LAX, 2);
    actor *third = enter(sleeps, URGENT, 3);
    for (int index = 0; index < 4; index++) set(eos_get_system_timer(), index, 1 + index % 2);
    cue(ticks, MIDDLING);
    play();
    CHECK_EQUAL(elapsed(), 2);
    CHECK(first->finished && second->finished && !third->finished);
    CHECK_NOTES("acbd");
    for (int index = 0; index < 4; index++) CHECK_EQUAL(rang_at[index], 1 + index % 2);
    tick();
}

static void sweep_all(void) {
    SWEEP(sleeping, TICK_ALONE, IN_RIVAL(sleeps_once_more), IN_EITHER(suspends_victim));
    SWEEP(waiting_for_the_next_tick, TICK_ALONE, IN_RIVAL(sleeps_once_more), IN_EITHER(suspends_victim));
    SWEEP(waiting_for_a_later_tick, TICK_ALONE, IN_RIVAL(sleeps_once_more), IN_EITHER(suspends_victim));
    SWEEP(cancelling, TICK_ALONE, IN_EITHER(cancels_b));
    SWEEP(postponing, TICK_ALONE);
    SWEEP(setting_beside_another, IN_EITHER(sets_d));
    SWEEP(setting_the_same, IN_EITHER(sets_b_for_later));
    SWEEP(expiring, TICK_ALONE, IN_EITHER(triggers));
    SWEEP(losing_a_due_alarm, IN_EITHER(cancels_c));
    SWEEP(losing_two_neighbours, IN_EITHER(cancels_b_and_c));
    SWEEP(ticking, TICK_ALONE);
}
