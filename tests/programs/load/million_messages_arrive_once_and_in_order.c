/* 2500 tasks pass a million numbered messages, under a fast tick and across its wraparound, while
 * their waits time out and they are suspended and given other priorities at random. */
// flags: --ticks 0 --hz 10000 --start 0xFFFE0000
#include "../check.h"

enum { QUEUES = 10, SLOTS = 8, SENDERS = 1250, RECEIVERS = 1240, MEDDLERS = 9 };
enum { MESSAGES_EACH = 800, MESSAGES = SENDERS * MESSAGES_EACH, SEED = 1 };
enum { JUDGES = 1, WORKERS = SENDERS + RECEIVERS, TASKS = WORKERS + MEDDLERS + JUDGES };
_Static_assert(TASKS == 2500 && MESSAGES == 1000000, "the size of the load");

typedef struct {
    int16u_t sender, number;
    int32u_t seal;
} message;

/* Senders, receivers, meddlers and the judge, in that order. Worker n uses queue n % QUEUES. */
static struct worker {
    eos_tcb_t task;
    unsigned random, calls, wake_due;
    char stack[4096];
} workers[TASKS];

static eos_mqueue_t queues[QUEUES];

static struct stream {
    char arrived[MESSAGES_EACH];
    /* The highest number so far, and how many messages of all streams had arrived before it. */
    unsigned highest, arrivals_before;
} streams[SENDERS];

static volatile unsigned arrivals, arrivals_before_wrap;
/* What has really happened. */
static unsigned send_timeouts, receive_timeouts, waits_across_wrap, suspensions, priority_changes;

#define COUNT(counter) __atomic_fetch_add(&(counter), 1, __ATOMIC_SEQ_CST)

static unsigned random_below(struct worker *self, unsigned limit) {
    self->random = self->random * 1664525 + 1013904223;
    return (self->random >> 16) % limit;
}

/* Few enough for many equals, and all less urgent than the meddlers. */
static unsigned random_priority(struct worker *self) { return 1 + 2 * random_below(self, 32); }

/* Of any kind, and from one tick to many turns of the timer wheel. */
static int random_timeout(struct worker *self) {
    static const unsigned longest[] = {1, 4, 16, 64, 256, 1024};
    unsigned kind = random_below(self, 8);
    if (kind < 6) return 1 + random_below(self, longest[kind]);
    return kind == 6 ? NO_WAIT : FOREVER;
}

static int before_wrap(unsigned tick) { return (int)tick < 0; }
static int32u_t seal(const message *it) { return ~(it->sender * MESSAGES_EACH + it->number); }

/* Tries to send or receive one message, and returns whether it did. */
static int attempt(struct worker *self, int8u_t (*call)(eos_mqueue_t *, void *, int32s_t), message *it) {
    int timeout = random_timeout(self);
    unsigned called = now(), priority = eos_get_priority(&self->task);
    unsigned bytes = call(&queues[(self - workers) % QUEUES], it, timeout);
    self->calls++;
    if (eos_get_priority(&self->task) != priority) COUNT(priority_changes);
    if (timeout > 0 && before_wrap(called) && !before_wrap(now())) COUNT(waits_across_wrap);
    if (bytes == sizeof *it) return 1;

    CHECK(bytes == 0 && timeout != FOREVER);
    if (timeout == NO_WAIT) return 0;
    CHECK(now() - called >= (unsigned)timeout);
    COUNT(*(call == eos_send_message ? &send_timeouts : &receive_timeouts));
    return 0;
}

TASK(sends) {
    struct worker *self = arg;
    for (message it = {.sender = self - workers}; it.number < MESSAGES_EACH; it.number++) {
        it.seal = seal(&it);
        while (!attempt(self, eos_send_message, &it)) {}
    }
    /* It stays on, for the meddlers and for a stale timeout to find. */
    eos_sleep(0);
    CHECK(!"woken for no reason");
}

static void record(const message *it, unsigned arrivals_at_call) {
    CHECK(it->sender < SENDERS && it->number < MESSAGES_EACH && it->seal == seal(it));
    struct stream *stream = &streams[it->sender];
    CHECK_EQUAL(stream->arrived[it->number]++, 0);
    if (it->number >= stream->highest) {
        stream->highest = it->number;
        stream->arrivals_before = arrivals;
    } else {
        /* Calls that overlap may be recorded in either order. One that began later may not. */
        CHECK(arrivals_at_call <= stream->arrivals_before);
    }
    arrivals++;
    if (before_wrap(now())) arrivals_before_wrap++;
}

TASK(receives) {
    for (message it;;) {
        unsigned arrivals_at_call = arrivals;
        if (!attempt(arg, eos_receive_message, &it)) continue;
        int32u_t were_on = eos_disable_interrupt();
        record(&it, arrivals_at_call);
        eos_restore_interrupt(were_on);
    }
}

/* Each has workers of its own, so that none resumes what another has suspended. */
TASK(meddles) {
    struct worker *self = arg;
    for (;;) {
        unsigned index = random_below(self, WORKERS / MEDDLERS) * MEDDLERS + (self - workers) % MEDDLERS;
        struct worker *victim = &workers[index];
        unsigned priority = random_priority(self), suspends = random_below(self, 2), calls = victim->calls;
        if (suspends) eos_suspend_task(&victim->task);
        eos_change_priority(&victim->task, priority);
        unsigned ticks = 1 + random_below(self, 16);
        self->wake_due = now() + ticks;
        eos_sleep(ticks);
        CHECK_EQUAL(eos_get_priority(&victim->task), priority);
        if (!suspends) continue;
        CHECK_EQUAL(victim->calls, calls);
        /* A sender that has finished does not count. */
        if (index >= SENDERS || streams[index].highest < MESSAGES_EACH - 1) COUNT(suspensions);
        eos_resume_task(&victim->task);
    }
}

TASK(judges) {
    while (arrivals < MESSAGES) {
        unsigned before = arrivals;
        eos_sleep(1000);
        CHECK(arrivals > before);
        /* A worker may be kept from the CPU for long. A meddler is late only if its timer was lost. */
        for (int index = WORKERS; index < WORKERS + MEDDLERS; index++) {
            CHECK((int)(now() - workers[index].wake_due) < MEDDLERS);
        }
    }
    /* None came twice, so a million are all of them. */
    CHECK_EQUAL(arrivals, MESSAGES);
    for (eos_mqueue_t *it = queues; it < queues + QUEUES; it++) {
        CHECK(it->getsem.count == 0 && it->putsem.count == SLOTS && it->putsem.wait_queue == NULL);
    }
    printf("%u messages before the wrap, %u timed waits across it\n",
           arrivals_before_wrap, waits_across_wrap);
    printf("%u sends and %u receives timed out\n", send_timeouts, receive_timeouts);
    printf("%u suspensions, %u priority changes within a call\n", suspensions, priority_changes);
    CHECK(arrivals_before_wrap > MESSAGES / 20 && arrivals_before_wrap < MESSAGES - MESSAGES / 20);
    CHECK(send_timeouts > 1000 && receive_timeouts > 1000 && waits_across_wrap > 10);
    CHECK(suspensions > 1000 && priority_changes > 1000);
    pass();
}

void eos_user_main(void) {
    static message rings[QUEUES][SLOTS];
    for (int index = 0; index < QUEUES; index++) {
        eos_init_mqueue(&queues[index], rings[index], SLOTS, sizeof(message), index % 2 ? PRIORITY : FIFO);
    }
    for (int index = 0; index < TASKS; index++) {
        struct worker *it = &workers[index];
        it->random = (SEED * TASKS + index) * 0x9E3779B9u;
        unsigned priority = index < WORKERS ? random_priority(it) : 0;
        void (*entry)(void *) = index < SENDERS ? sends : index < WORKERS ? receives : meddles;
        if (index == TASKS - 1) entry = judges;
        eos_create_task(&it->task, it->stack, sizeof it->stack, entry, it, priority);
    }
}
