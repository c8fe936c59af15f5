/* Plays a scene over and over, with a tick on each of its instruction boundaries in turn.
 *
 * A scene is a function that the director runs, which is the least urgent task. It puts actors in
 * place with `enter`, names those that are to be interrupted with `cue`, calls `play`, and checks
 * what came of it. The play lasts until no actor can run, so it takes in every switch, and the way
 * out of each call that it wakes. No other time passes, except by `tick`.
 *
 * The tick may bring an intrusion with it: something that an alarm does, or a most urgent task. */
#include <core/eos.h>

/* So that a failed check also says where the tick landed. */
static void explain_and_exit(int status);
#define eos_exit explain_and_exit
#include "../check.h"
#undef eos_exit

#include "landing.h"

enum { RIVAL = 1, URGENT = 10, MIDDLING = 20, LAX = 40, DIRECTOR = LOWEST_PRIORITY };
/* Timeouts: one that the swept tick ends, and one that outlasts it. None may be longer. */
enum { SOON = 1, LATER = 3 };

/* ---- Actors ---- */

typedef struct actor {
    void (*script)(struct actor *self);
    unsigned priority;
    int timeout;
    unsigned argument, result;

    eos_tcb_t *task;
    int finished, suspended;
} actor;

enum { MOST_ACTORS = 10 };
static actor actors[MOST_ACTORS];
static int actor_count;

#define EACH_ACTOR(name) for (actor *name = actors; name < actors + actor_count; name++)
#define SCRIPT(name) static UNUSED void name(actor *self UNUSED)
#define COUNT(counter) __atomic_fetch_add(&(counter), 1, __ATOMIC_SEQ_CST)

TASK(acts) {
    actor *self = arg;
    self->script(self);
    self->finished = 1;
    /* It stays on, for a stale timeout or a second wake to find. */
    eos_sleep(0);
    CHECK(!"woken for no reason");
}

static actor *cast(actor part) {
    static eos_tcb_t tasks[MOST_ACTORS];
    static char stacks[MOST_ACTORS][4096];
    int index = actor_count++;
    CHECK(index < MOST_ACTORS);
    actors[index] = part;
    actors[index].task = &tasks[index];
    eos_create_task(&tasks[index], stacks[index], sizeof stacks[index], acts, &actors[index], part.priority);
    return &actors[index];
}

/* Both take an actor's fields. It runs at once until it waits, or else when the play begins. */
#define enter(...) cast((actor){.script = __VA_ARGS__})
#define cue(...) (eos_lock_scheduler(), enter(__VA_ARGS__))

static inline void suspend(actor *it) {
    eos_suspend_task(it->task);
    it->suspended = 1;
}

static inline void resume(actor *it) {
    it->suspended = 0;
    eos_resume_task(it->task);
}

static inline void destroy(actor *it) {
    eos_destroy_task(it->task);
    it->finished = 1;
}

static inline void set_priority(actor *it, unsigned priority) {
    it->priority = priority;
    eos_change_priority(it->task, priority);
}

/* The actor that a scene singles out for these. */
static actor *victim;

SCRIPT(suspends_victim) { suspend(victim); }
SCRIPT(resumes_victim) { resume(victim); }
SCRIPT(destroys_victim) { destroy(victim); }
SCRIPT(promotes_victim) { set_priority(victim, URGENT - 5); }
SCRIPT(demotes_victim) { set_priority(victim, LAX + 5); }

/* ---- Intrusions ---- */

typedef struct {
    const char *name;
    /* An alarm runs its script with no `self`. */
    void (*in_alarm)(actor *), (*in_rival)(actor *);
} intrusion;

#define TICK_ALONE {"the tick alone", NULL, NULL}
#define IN_ALARM(script) {"an alarm that " #script, script, NULL}
#define IN_RIVAL(script) {"a rival that " #script, NULL, script}
#define IN_EITHER(script) IN_ALARM(script), IN_RIVAL(script)

static const intrusion *intruder;

ALARM(intrudes) { intruder->in_alarm(NULL); }

SCRIPT(wakes_to_intrude) {
    eos_sleep(1);
    intruder->in_rival(self);
}

/* ---- The director ---- */

static const char *scene_name;
static int target, landings;
/* The tick during which the play begins. */
static unsigned opening;

static void unlock_scheduler(void) { eos_restore_scheduler(UNLOCKED); }

static void play(void) {
    static eos_alarm_t alarm;
    if (intruder->in_alarm) eos_set_alarm(eos_get_system_timer(), &alarm, 1, intrudes, NULL);
    run_window(unlock_scheduler, target);
}

static void perform(void (*scene)(void)) {
    actor_count = 0;
    opening = now();
    if (intruder->in_rival) enter(wakes_to_intrude, RIVAL);
    scene();
    EACH_ACTOR(it) CHECK(it->finished);
    /* Also leaves the timers as they were, so that the next performance takes the same path. */
    for (int ticks = 0; ticks <= LATER; ticks++) tick();
    EACH_ACTOR(it) eos_destroy_task(it->task);
}

static void sweep(const char *name, void (*scene)(void), const intrusion *intrusions) {
    scene_name = name;
    for (intruder = intrusions; intruder->name; intruder++) {
        int before = landings;
        target = REHEARSAL;
        perform(scene);
        for (target = 0; target < boundary_count; target++) {
            if (!boundaries[target].interrupts_on) continue;
            perform(scene);
            landings++;
        }
        CHECK(landings > before);
    }
}

/* Sweeps a scene once with each of the intrusions. */
#define SWEEP(scene, ...) sweep(#scene, scene, (const intrusion[]){__VA_ARGS__, {0}})

ALARM(explain) {
    if (!intruder || !intruder->name) return;
    printf("in %s, with %s, ", scene_name, intruder->name);
    if (target == REHEARSAL) printf("in rehearsal\n");
    else printf("at boundary %d of %d, address %p\n", target, boundary_count, boundaries[target].address);
}

static void explain_and_exit(int status) {
    if (status != 0) explain(NULL);
    eos_exit(status);
}

/* Each test defines this. */
static void sweep_all(void);

TASK(directs) {
    take_over_timer();
    sweep_all();
    printf("%d landings\n", landings);
    pass();
}

void eos_user_main(void) {
    eos_set_failure_hook(explain, NULL);
    spawn(directs, NULL, DIRECTOR);
}
