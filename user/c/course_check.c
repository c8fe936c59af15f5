/* Checks your own semaphores and message queues against the rules of the course's slides.
 *
 * Copy this file over user/work.c of your kernel, build it and run it. It takes under 100 ticks.
 * It names each rule before trying it, so after a hang or a crash the last rule named is the one to
 * look at. Mend the first failure first: the later ones may follow from it.
 *
 * On eOS itself: make run APP=course_check TICKS=200
 *
 * One periodic task, the judge, tries the rules. It leaves every call that should wait to a helper,
 * which is a less urgent task, and looks at it some ticks later. Each rule has objects and helpers
 * of its own, so what one leaves broken does not harm the next. */
#include <core/eos.h>

enum { AT_ONCE = -1, FOR_EVER = 0 };     /* timeouts */
enum { BY_ARRIVAL = 0, BY_URGENCY = 1 }; /* queue types */
enum { STACK_BYTES = 16384, MOST_HELPERS = 32 };

/* ---- What differs from kernel to kernel ---- */

/* A function that is null in a kernel that lacks it. */
#define IF_PRESENT(name) __attribute__((weakref(name)))
static unsigned disable_as_eos(void) IF_PRESENT("eos_disable_interrupt");
static unsigned disable_as_hal(void) IF_PRESENT("hal_disable_interrupt");
static void restore_as_eos(unsigned) IF_PRESENT("eos_restore_interrupt");
static void restore_as_hal(unsigned) IF_PRESENT("hal_restore_interrupt");
static void end_the_run(int) IF_PRESENT("eos_exit");

static unsigned turn_interrupts_off(void) { return (disable_as_eos ? disable_as_eos : disable_as_hal)(); }
static void put_interrupts_back(unsigned state) { (restore_as_eos ? restore_as_eos : restore_as_hal)(state); }

/* A queue holds its two semaphores, or points to them. */
#define COUNT_OF(field) ((int)_Generic((field), eos_semaphore_t *: (field), default: &(field))->count)

static unsigned tick_now(void) { return eos_get_system_timer()->tick; }

/* Only a period is sure to end a sleep. The judge's is one tick. */
static void let_pass(unsigned ticks) {
    for (unsigned began = tick_now(); tick_now() - began < ticks;) eos_sleep(0);
}

/* ---- Verdicts ---- */

static int rule_number, rule_failed;
/* What follows "ok". */
static const char *remark;

/* Only a rule's first failure is told. PRINT may be several statements, so it gets braces. */
#define FAIL(...)               \
    do {                        \
        if (!rule_failed) {     \
            PRINT(__VA_ARGS__); \
        }                       \
        rule_failed = 1;        \
    } while (0)

static void expect(const char *what, int expected, int seen) {
    if (seen != expected) FAIL("  FAIL: %s: expected %d, saw %d\n", what, expected, seen);
}

static void expect_that(int holds, const char *expected, const char *seen) {
    if (!holds) FAIL("  FAIL: expected %s, but %s\n", expected, seen);
}

/* ---- Interrupts ---- */

/* What turning them off returns. The judge learns both answers, since kernels differ. */
static unsigned when_on, when_off;

static void set_interrupts(int on) {
    turn_interrupts_off();
    put_interrupts_back(on ? when_on : when_off);
}

static void expect_interrupts(int on, const char *after) {
    if (turn_interrupts_off() == (on ? when_off : when_on)) {
        FAIL("  FAIL: interrupts after %s: expected %s, saw %s\n", after, on ? "on" : "off", on ? "off" : "on");
    }
    set_interrupts(1);
}

#define EXPECT_RESTORED(were_on, name, call) (set_interrupts(were_on), call, expect_interrupts(were_on, name))

/* ---- Messages ---- */

enum { SLOTS = 3, MESSAGE_BYTES = 5, MARGIN_BYTES = 256, UNTOUCHED = 0xEE };

/* Memory for the kernel to write to, between margins that show when it writes too much. */
typedef struct {
    unsigned char all[MARGIN_BYTES + SLOTS * MESSAGE_BYTES + MARGIN_BYTES];
} area_t;

static unsigned char *inside(area_t *area) { return area->all + MARGIN_BYTES; }

static unsigned char *wiped(area_t *area) {
    for (unsigned i = 0; i < sizeof area->all; i++) area->all[i] = UNTOUCHED;
    return inside(area);
}

static int written_outside(const area_t *area, int bytes) {
    int written = 0;
    for (int i = 0; i < (int)sizeof area->all; i++) {
        if (i < MARGIN_BYTES || i >= MARGIN_BYTES + bytes) written += area->all[i] != UNTOUCHED;
    }
    return written;
}

/* No two messages are alike, and none is a string: its second byte is zero. */
static int byte_of(int number, int index) { return index == 1 ? 0 : number + 32 * index; }

static void send_number(eos_mqueue_t *queue, int number, int timeout) {
    unsigned char message[MESSAGE_BYTES];
    for (int i = 0; i < MESSAGE_BYTES; i++) message[i] = byte_of(number, i);
    eos_send_message(queue, message, timeout);
}

static void expect_message(area_t *buffer, int number) {
    expect_that(inside(buffer)[0] != UNTOUCHED, "a message", "the buffer has none");
    expect("the number of the message received", number, inside(buffer)[0]);
    for (int i = 1; i < MESSAGE_BYTES; i++) {
        expect("a later byte of the message", byte_of(number, i), inside(buffer)[i]);
    }
    expect("bytes written outside the receiver's buffer", 0, written_outside(buffer, MESSAGE_BYTES));
}

static void expect_to_receive(eos_mqueue_t *queue, int number) {
    static area_t buffer;
    eos_receive_message(queue, wiped(&buffer), AT_ONCE);
    expect_message(&buffer, number);
}

static void expect_to_hold(eos_mqueue_t *queue, int messages) {
    expect("putsem's count", SLOTS - messages, COUNT_OF(queue->putsem));
    expect("getsem's count", messages, COUNT_OF(queue->getsem));
}

/* ---- Helpers ---- */

typedef struct helper helper_t;
struct helper {
    void (*job)(helper_t *);
    void *object;
    int timeout;
    volatile int returned, result, ticks_waited;
    area_t buffer;
    eos_tcb_t task;
};

static void acquires(helper_t *self) { self->result = eos_acquire_semaphore(self->object, self->timeout); }
static void sends(helper_t *self) { send_number(self->object, SLOTS + 1, self->timeout); }
static void receives(helper_t *self) { eos_receive_message(self->object, inside(&self->buffer), self->timeout); }

/* A task must not return. */
static void rest(eos_tcb_t *self) {
    eos_set_period(self, 1000000);
    for (;;) eos_sleep(0);
}

static void helper_task(void *arg) {
    helper_t *self = arg;
    unsigned began = tick_now();
    self->job(self);
    self->ticks_waited = tick_now() - began;
    self->returned = 1;
    rest(&self->task);
}

/* Starts a helper, and gives it a tick to make its call. An urgency is from 0 to 2. Those of later
 * rules are more urgent still, so that a helper that spins does not starve them. */
static helper_t *start(void (*job)(helper_t *), void *object, int timeout, int urgency) {
    static helper_t helpers[MOST_HELPERS];
    static unsigned char stacks[MOST_HELPERS][STACK_BYTES] __attribute__((aligned(16)));
    static int started;
    helper_t *helper = &helpers[started];
    helper->job = job;
    helper->object = object;
    helper->timeout = timeout;
    wiped(&helper->buffer);
    int priority = 60 - 2 * rule_number - urgency;
    eos_create_task(&helper->task, stacks[started++], STACK_BYTES, helper_task, helper, priority);
    let_pass(1);
    return helper;
}

static void expect_waiting(helper_t *helper) {
    expect_that(!helper->returned, "the task to wait on", "its call has returned");
}

static void expect_woken(helper_t *helper) {
    expect_that(helper->returned, "the task to be woken", "it still waits a tick later");
}

/* The call came at some time within a tick, so one tick less is right too. */
static void expect_timed_out(helper_t *helper) {
    expect_that(helper->returned, "the call to give up", "it still waits after its timeout");
    if (helper->ticks_waited != helper->timeout - 1) expect("ticks waited", helper->timeout, helper->ticks_waited);
}

/* In most kernels a woken task runs only when the judge next sleeps. */
static void release_and_let_run(eos_semaphore_t *semaphore) {
    eos_release_semaphore(semaphore);
    let_pass(1);
}

/* ---- The rules. Each is given a FIFO semaphore with no unit, and room for a queue. ---- */

typedef struct {
    eos_semaphore_t semaphore;
    eos_mqueue_t queue;
    area_t ring;
} scene_t;

static void counts_units(scene_t *scene) {
    eos_semaphore_t *semaphore = &scene->semaphore;
    eos_init_semaphore(semaphore, 2, BY_URGENCY);
    expect("queue_type after init", BY_URGENCY, semaphore->queue_type);
    expect("count after init", 2, semaphore->count);
    eos_acquire_semaphore(semaphore, FOR_EVER);
    expect("count after an acquire", 1, semaphore->count);
    eos_release_semaphore(semaphore);
    eos_release_semaphore(semaphore);
    expect("count after two releases", 3, semaphore->count);
}

static void does_not_wait(scene_t *scene) {
    helper_t *helper = start(acquires, &scene->semaphore, AT_ONCE, 0);
    expect_that(helper->returned, "the call to return", "it still waits a tick later");
    expect("count", 0, scene->semaphore.count);
}

static void semaphore_restores(scene_t *scene) {
    for (int were_on = 0; were_on <= 1; were_on++) {
        EXPECT_RESTORED(were_on, "release", eos_release_semaphore(&scene->semaphore));
        EXPECT_RESTORED(were_on, "acquire", eos_acquire_semaphore(&scene->semaphore, AT_ONCE));
        EXPECT_RESTORED(were_on, "giving up", eos_acquire_semaphore(&scene->semaphore, AT_ONCE));
    }
}

static void has_a_result(scene_t *scene) {
    for (int timeout = AT_ONCE; timeout <= 1; timeout++) {
        eos_release_semaphore(&scene->semaphore);
        expect("the result with a unit", 1, eos_acquire_semaphore(&scene->semaphore, timeout));
    }
    expect("the result with none", 0, eos_acquire_semaphore(&scene->semaphore, AT_ONCE));
}

static void waits_for_a_release(scene_t *scene) {
    helper_t *helper = start(acquires, &scene->semaphore, FOR_EVER, 0);
    let_pass(2);
    expect_waiting(helper);
    expect("count while a task waits", 0, scene->semaphore.count);
    release_and_let_run(&scene->semaphore);
    expect_woken(helper);
    expect("the result", 1, helper->result);
    expect("count after the task has run", 0, scene->semaphore.count);
}

static void acquires_with_a_period(helper_t *self) {
    eos_set_period(&self->task, 2);
    acquires(self);
}

/* A waiter that is woken for no reason may wait again, but then it has lost its place. */
static void expect_to_keep_its_place(helper_t *first, eos_semaphore_t *semaphore) {
    helper_t *second = start(acquires, semaphore, FOR_EVER, 0);
    let_pass(3);
    expect_waiting(first);
    release_and_let_run(semaphore);
    expect_that(!second->returned, "the first waiter to keep its place", "the second was woken");
    expect_woken(first);
    release_and_let_run(semaphore);
    expect_woken(second);
}

static void outlasts_a_period(scene_t *scene) {
    helper_t *helper = start(acquires_with_a_period, &scene->semaphore, FOR_EVER, 0);
    expect_to_keep_its_place(helper, &scene->semaphore);
}

/* Three tasks arrive: the middling one, the most urgent and the least. */
static void expect_order(eos_semaphore_t *semaphore, int first, int second, int third) {
    const int urgencies[] = {1, 2, 0}, order[] = {first, second, third};
    helper_t *helpers[3];
    for (int i = 0; i < 3; i++) helpers[i] = start(acquires, semaphore, FOR_EVER, urgencies[i]);
    for (int turn = 0; turn < 3; turn++) {
        release_and_let_run(semaphore);
        int returned = helpers[0]->returned + helpers[1]->returned + helpers[2]->returned;
        expect("tasks woken, one for each release", turn + 1, returned);
        for (int later = turn + 1; later < 3; later++) {
            if (helpers[order[later] - 1]->returned) expect("the arrival that is woken", order[turn], order[later]);
        }
    }
}

static void wakes_by_arrival(scene_t *scene) { expect_order(&scene->semaphore, 1, 2, 3); }

static void wakes_by_urgency(scene_t *scene) {
    eos_init_semaphore(&scene->semaphore, 0, BY_URGENCY);
    expect_order(&scene->semaphore, 2, 1, 3);
}

/* Wakes the helper, and takes its unit before it runs. Says whether the kernel gave the chance. */
static int rob(helper_t *helper, eos_semaphore_t *semaphore) {
    eos_release_semaphore(semaphore);
    if (helper->returned) {
        remark = ", but not tried: here a woken task runs at once, so no other can take its unit";
        return 0;
    }
    expect("count before the woken task runs", 1, semaphore->count);
    eos_acquire_semaphore(semaphore, AT_ONCE);
    return 1;
}

static void looks_again(scene_t *scene) {
    helper_t *helper = start(acquires, &scene->semaphore, FOR_EVER, 0);
    if (!rob(helper, &scene->semaphore)) return;
    let_pass(1);
    expect_waiting(helper);
    release_and_let_run(&scene->semaphore);
    expect_woken(helper);
    expect("count", 0, scene->semaphore.count);
}

static void times_out(scene_t *scene) {
    helper_t *helper = start(acquires, &scene->semaphore, 3, 0);
    let_pass(4);
    expect_timed_out(helper);
    expect("the result", 0, helper->result);
    expect("count", 0, scene->semaphore.count);
}

static void wakes_a_timed_waiter(scene_t *scene) {
    helper_t *helper = start(acquires, &scene->semaphore, 6, 0);
    expect_waiting(helper);
    release_and_let_run(&scene->semaphore);
    expect_woken(helper);
    expect("the result", 1, helper->result);
}

static void acquires_and_then_waits_for_ever(helper_t *self) {
    acquires(self);
    eos_acquire_semaphore(self->object, FOR_EVER);
}

static void cancels_the_alarm(scene_t *scene) {
    helper_t *helper = start(acquires_and_then_waits_for_ever, &scene->semaphore, 4, 0);
    release_and_let_run(&scene->semaphore);
    expect_to_keep_its_place(helper, &scene->semaphore);
}

static void leaves_the_wait_queue(scene_t *scene) {
    helper_t *first = start(acquires, &scene->semaphore, 2, 0);
    helper_t *second = start(acquires, &scene->semaphore, FOR_EVER, 0);
    let_pass(2);
    expect_timed_out(first);
    release_and_let_run(&scene->semaphore);
    expect_that(second->returned, "the release to wake the task that still waits", "it did not");
}

static void keeps_the_deadline(scene_t *scene) {
    helper_t *helper = start(acquires, &scene->semaphore, 4, 0);
    let_pass(1);
    if (!rob(helper, &scene->semaphore)) return;
    let_pass(5);
    expect_timed_out(helper);
    expect("the result", 0, helper->result);
}

static eos_mqueue_t *new_queue(scene_t *scene, int type) {
    eos_init_mqueue(&scene->queue, wiped(&scene->ring), SLOTS, MESSAGE_BYTES, type);
    return &scene->queue;
}

static void starts_empty(scene_t *scene) {
    eos_mqueue_t *queue = new_queue(scene, BY_ARRIVAL);
    expect("queue_size", SLOTS, queue->queue_size);
    expect("msg_size", MESSAGE_BYTES, queue->msg_size);
    expect("queue_type", BY_ARRIVAL, queue->queue_type);
    expect_that((void *)queue->queue_start == inside(&scene->ring), "queue_start to be the ring", "it is not");
    expect_to_hold(queue, 0);
}

static void copies_a_message(scene_t *scene) {
    eos_mqueue_t *queue = new_queue(scene, BY_ARRIVAL);
    send_number(queue, 1, FOR_EVER);
    expect_to_hold(queue, 1);
    expect_to_receive(queue, 1);
    expect_to_hold(queue, 0);
}

static void fill(eos_mqueue_t *queue) {
    for (int number = 1; number <= SLOTS; number++) send_number(queue, number, AT_ONCE);
}

static void uses_every_slot(scene_t *scene) {
    eos_mqueue_t *queue = new_queue(scene, BY_ARRIVAL);
    fill(queue);
    expect_to_hold(queue, SLOTS);
    for (int number = 1; number <= SLOTS; number++) expect_to_receive(queue, number);
}

static void goes_round(scene_t *scene) {
    eos_mqueue_t *queue = new_queue(scene, BY_ARRIVAL);
    for (int number = 1; number <= 3 * SLOTS && !rule_failed; number++) {
        send_number(queue, number, AT_ONCE);
        expect("bytes written outside the ring", 0, written_outside(&scene->ring, SLOTS * MESSAGE_BYTES));
        if (number > 1) expect_to_receive(queue, number - 1);
    }
}

static void receiver_waits(scene_t *scene) {
    eos_mqueue_t *queue = new_queue(scene, BY_ARRIVAL);
    helper_t *receiver = start(receives, queue, FOR_EVER, 0);
    expect_waiting(receiver);
    send_number(queue, 1, AT_ONCE);
    let_pass(1);
    expect_woken(receiver);
    expect_message(&receiver->buffer, 1);
}

static void sender_waits(scene_t *scene) {
    eos_mqueue_t *queue = new_queue(scene, BY_ARRIVAL);
    fill(queue);
    helper_t *sender = start(sends, queue, FOR_EVER, 0);
    expect_waiting(sender);
    expect_to_receive(queue, 1);
    let_pass(1);
    expect_woken(sender);
    for (int number = 2; number <= SLOTS + 1; number++) expect_to_receive(queue, number);
}

/* Has the job done with the timeouts -1 and 2, where it cannot succeed. */
static void expect_to_give_up(void (*job)(helper_t *), eos_mqueue_t *queue) {
    helper_t *hasty = start(job, queue, AT_ONCE, 0);
    expect_that(hasty->returned, "a call with the timeout -1 to return", "it still waits a tick later");
    helper_t *patient = start(job, queue, 2, 0);
    let_pass(3);
    expect_timed_out(patient);
    expect("bytes written to the buffer", 0, written_outside(&hasty->buffer, 0) + written_outside(&patient->buffer, 0));
}

static void receiver_gives_up(scene_t *scene) {
    eos_mqueue_t *queue = new_queue(scene, BY_ARRIVAL);
    send_number(queue, 1, AT_ONCE);
    expect_to_receive(queue, 1);
    expect_to_give_up(receives, queue);
    expect_to_hold(queue, 0);
    send_number(queue, 2, AT_ONCE);
    expect_to_receive(queue, 2);
}

static void sender_gives_up(scene_t *scene) {
    eos_mqueue_t *queue = new_queue(scene, BY_ARRIVAL);
    fill(queue);
    expect_to_give_up(sends, queue);
    expect_to_hold(queue, SLOTS);
    for (int number = 1; number <= SLOTS; number++) expect_to_receive(queue, number);
}

static void serves_by_urgency(scene_t *scene) {
    eos_mqueue_t *queue = new_queue(scene, BY_URGENCY);
    helper_t *first = start(receives, queue, FOR_EVER, 0);
    helper_t *urgent = start(receives, queue, FOR_EVER, 1);
    send_number(queue, 1, AT_ONCE);
    let_pass(1);
    expect_that(!first->returned, "the more urgent receiver to be served", "the earlier one was");
    expect_woken(urgent);
}

static void queue_restores(scene_t *scene) {
    eos_mqueue_t *queue = new_queue(scene, BY_ARRIVAL);
    static area_t buffer;
    for (int were_on = 0; were_on <= 1; were_on++) {
        EXPECT_RESTORED(were_on, "send", send_number(queue, 1, AT_ONCE));
        EXPECT_RESTORED(were_on, "receive", eos_receive_message(queue, inside(&buffer), AT_ONCE));
        EXPECT_RESTORED(were_on, "giving up", eos_receive_message(queue, inside(&buffer), AT_ONCE));
    }
}

/* A rule relies only on those before it. */
static const struct {
    void (*try_out)(scene_t *);
    const char *text;
} rules[] = {
    {counts_units, "acquire takes a unit from count, and release adds one"},
    {does_not_wait, "a timeout of -1 returns at once"},
    {semaphore_restores, "acquire and release leave interrupts as they found them"},
    {has_a_result, "acquire returns 1 with a unit, and 0 without"},
    {waits_for_a_release, "a timeout of 0 waits until a release"},
    {outlasts_a_period, "a wait for ever outlasts the task's period"},
    {wakes_by_arrival, "queue type 0 wakes in the order of arrival"},
    {wakes_by_urgency, "queue type 1 wakes by priority"},
    {looks_again, "a woken task waits on if the unit is gone"},
    {times_out, "a timeout of n gives up after n ticks"},
    {wakes_a_timed_waiter, "a release wakes a task that waits with a timeout"},
    {cancels_the_alarm, "the timeout of one wait does not end a later one"},
    {leaves_the_wait_queue, "a task that has timed out leaves the wait queue"},
    {keeps_the_deadline, "a task that waits on keeps its deadline"},
    {starts_empty, "putsem starts at queue_size, and getsem at 0"},
    {copies_a_message, "send and receive copy exactly msg_size bytes"},
    {uses_every_slot, "a queue holds queue_size messages, in order"},
    {goes_round, "front and rear go round within the ring"},
    {receiver_waits, "a receiver waits while the queue is empty"},
    {sender_waits, "a sender waits while the queue is full"},
    {receiver_gives_up, "a receive that gives up changes nothing"},
    {sender_gives_up, "a send that gives up changes nothing"},
    {serves_by_urgency, "a queue of type 1 serves by priority"},
    {queue_restores, "send and receive leave interrupts as they found them"},
};

enum { RULES = sizeof rules / sizeof rules[0] };

static eos_tcb_t judge_task;

static void judge(void *arg) {
    static scene_t scenes[RULES];
    int failures = 0;
    (void)arg;
    when_on = turn_interrupts_off();
    when_off = turn_interrupts_off();
    for (rule_number = 1; rule_number <= RULES; rule_number++) {
        scene_t *scene = &scenes[rule_number - 1];
        set_interrupts(1);
        PRINT("rule %d: %s\n", rule_number, rules[rule_number - 1].text);
        rule_failed = 0;
        remark = "";
        eos_init_semaphore(&scene->semaphore, 0, BY_ARRIVAL);
        rules[rule_number - 1].try_out(scene);
        failures += rule_failed;
        if (!rule_failed) {
            PRINT("  ok%s\n", remark);
        }
    }
    PRINT("%d of %d rules hold\n", RULES - failures, RULES);
    if (end_the_run) end_the_run(failures != 0);
    rest(&judge_task);
}

void eos_user_main(void) {
    static unsigned char stack[STACK_BYTES] __attribute__((aligned(16)));
    eos_create_task(&judge_task, stack, sizeof stack, judge, 0, 1);
    eos_set_period(&judge_task, 1);
}
