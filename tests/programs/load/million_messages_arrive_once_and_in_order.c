/* 2500 tasks pass a million numbered messages, under a fast tick and across its wraparound, while
 * their waits time out and they are suspended and given other priorities at random. */
// flags: --ticks 0 --hz 10000 --start 0xFFFE0000
#include "../check.h"

enum { QUEUES = 10, SLOTS = 8, SENDERS = 1250, RECEIVERS = 1240, MEDDLERS = 9 };
enum { MESSAGES_EACH = 800, MESSAGES = SENDERS * MESSAGES_EACH, SEED = 1 };
/* With the judge. */
enum { WORKERS = SENDERS + RECEIVERS, TASKS = WORKERS + MEDDLERS + 1 };
_Static_assert(TASKS == 2500 && MESSAGES == 1000000, "the size of the load");

typedef struct {
    int16u_t sender, number;
    int32u_t seal;
} message;

/* The senders come first, then the receivers. Worker n uses queue n % QUEUES. */
static struct worker {
    eos_tcb_t task;
    unsigned random, calls;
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
static unsigned send_timeouts, receive_timeouts, timeouts_across_wrap, suspensions, priority_changes;

#define COUNT(counter) __atomic_fetch_add(&(counter), 1, __ATOMIC_SEQ_CST)

static unsigned random_below(struct worker *self, unsigned limit) {
    self->random = self->random * 1664525 + 1013904223;
    return (self->random >> 16) % limit;
}

/* Few enough for many equals, and all less urgent than the meddlers. */
static unsigned random_priority(struct worker *self) { return 1 + 2 * random_below(self, 32); }

static int before_wrap(unsigned tick) { return (int)tick < 0; }
static int32u_t seal(const message *it) { return ~(it->sender * MESSAGES_EACH + it->number); }

/* Sends or receives one message, with a timeout of any kind, and returns whether it did. */
static int attempt(struct worker *self, int8u_t (*call)(eos_mqueue_t *, void *, int32s_t), message *it) {
    unsigned kind = random_below(self, 8);
    int timeout = kind == 0 ? NO_WAIT : kind == 1 ? FOREVER : 1 + (int)random_below(self, 1u << 2 * (kind - 2));
    unsigned called = now(), priority = eos_get_priority(&self->task);
    unsigned bytes = call(&queues[(self - workers) % QUEUES], it, timeout);
    self->calls++;
    if (eos_get_priority(&self->task) != priority) COUNT(priority_changes);
    if (bytes == sizeof *it) return 1;

    CHECK(bytes == 0 && timeout != FOREVER);
    if (timeout == NO_WAIT) return 0;
    CHECK(now() - called >= (unsigned)timeout);
    COUNT(*(call == eos_send_message ? &send_timeouts : &receive_timeouts));
    if (before_wrap(called) && !before_wrap(called + timeout)) COUNT(timeouts_across_wrap);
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
        eos_sleep(1 + random_below(self, 16));
        CHECK_EQUAL(eos_get_priority(&victim->task), priority);
        if (!suspends) continue;
        CHECK_EQUAL(victim->calls, calls);
        suspensions += index >= SENDERS || streams[index].highest < MESSAGES_EACH - 1;
        eos_resume_task(&victim->task);
    }
}

TASK(judges) {
    while (arrivals < MESSAGES) {
        unsigned before = arrivals;
        eos_sleep(1000);
        CHECK(arrivals > before);
    }
    /* None came twice, so a million are all of them. */
    CHECK_EQUAL(arrivals, MESSAGES);
    for (eos_mqueue_t *it = queues; it < queues + QUEUES; it++) {
        CHECK(it->getsem.count == 0 && it->putsem.count == SLOTS && it->putsem.wait_queue == NULL);
    }
    printf("by tick %u: %u messages before the wrap, %u + %u timeouts (%u across it), %u suspensions, %u priority changes\n",
           now(), arrivals_before_wrap, send_timeouts, receive_timeouts, timeouts_across_wrap, suspensions, priority_changes);
    CHECK(arrivals_before_wrap > MESSAGES / 20 && arrivals_before_wrap < MESSAGES - MESSAGES / 20);
    CHECK(send_timeouts > 1000 && receive_timeouts > 1000 && timeouts_across_wrap > 0);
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
        void (*entry)(void *) = index < SENDERS ? sends : index < WORKERS ? receives : index < TASKS - 1 ? meddles : judges;
        eos_create_task(&it->task, it->stack, sizeof it->stack, entry, it, index < WORKERS ? random_priority(it) : 0);
    }
}
