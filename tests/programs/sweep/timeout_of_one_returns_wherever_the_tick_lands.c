/* A wait with timeout 1 ends on the first tick after it began, even if that lands within the call. */
// flags: --ticks 0 --shift 10
#include "sweep.h"

static eos_semaphore_t semaphore;
static eos_mqueue_t empty, full;
static eos_mutex_t mutex;
static eos_event_t event;
static eos_pool_t pool;
static char message;

SCRIPT(acquires) { CHECK(!eos_acquire_semaphore(&semaphore, 1)); }
SCRIPT(receives) { CHECK(!eos_receive_message(&empty, &message, 1)); }
SCRIPT(sends) { CHECK(!eos_send_message(&full, &message, 1)); }
SCRIPT(locks) { CHECK(!eos_lock_mutex(&mutex, 1)); }
SCRIPT(waits_for_a_flag) { CHECK(!eos_wait_event(&event, 1, EOS_ANY, 1)); }
SCRIPT(allocates) { CHECK(!eos_allocate_block(&pool, 1)); }
SCRIPT(sleeps) { eos_sleep(1); }

static void (*wait)(actor *);
static int begun, had_begun, had_left;
/* The last boundary at which the tick came too early to end the wait. */
static int last_early;

SCRIPT(begins_to_wait) {
    begun = 1;
    wait(self);
}

SCRIPT(looks) {
    had_begun = begun;
    had_left = begun && eos_get_current_task() != victim->task;
}

static void waiting(void) {
    if (target == REHEARSAL) last_early = -1;
    begun = 0;
    victim = cue(begins_to_wait, MIDDLING);
    play();
    if (victim->finished) {
        CHECK(had_begun);
        return;
    }
    /* The tick came first, and so must it have at every earlier boundary. */
    CHECK(!had_left);
    while (++last_early < target) CHECK(!boundaries[last_early].interrupts_on);
    tick();
}

static void sweep_wait(const char *name, void (*script)(actor *)) {
    printf("%s\n", name);
    wait = script;
    SWEEP(waiting, IN_ALARM(looks));
    CHECK(last_early >= 0);
}

static void sweep_all(void) {
    static char rings[2], block[4];
    eos_init_semaphore(&semaphore, 0, FIFO);
    eos_init_mqueue(&empty, &rings[0], 1, 1, FIFO);
    eos_init_mqueue(&full, &rings[1], 1, 1, FIFO);
    eos_send_message(&full, &message, NO_WAIT);
    eos_init_mutex(&mutex);
    eos_init_event(&event);
    eos_init_pool(&pool, block, 1, sizeof block, FIFO);
    eos_allocate_block(&pool, NO_WAIT);
    eos_lock_mutex(&mutex, NO_WAIT);

    sweep_wait("acquire", acquires);
    sweep_wait("receive", receives);
    sweep_wait("send", sends);
    sweep_wait("lock", locks);
    sweep_wait("event", waits_for_a_flag);
    sweep_wait("allocate", allocates);
    sweep_wait("sleep", sleeps);
}
