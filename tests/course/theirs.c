/* A student's semaphores and queues, on top of eOS's tasks. -DFAULT=NAME puts one mistake in. */
#include "../../capi/include/core/eos.h"
#include "theirs.h"

enum fault {
    NONE,
    MINUS_ONE_WAITS,
    TIMEOUT_NEVER_EXPIRES,
    TIMEOUT_SPINS,
    TIMEOUT_TAKEN_FOR_A_TICK,
    TIMED_WAITER_ONLY_SLEEPS,
    ALARM_NOT_CANCELLED,
    ALARM_NOT_CANCELLED_BUT_WAITS_AGAIN,
    STAYS_IN_THE_WAIT_QUEUE,
    DEADLINE_STARTS_AGAIN,
    INTERRUPTS_ENABLED,
    INTERRUPTS_LEFT_OFF,
    RING_OVERRUN,
    RING_WRAPS_EARLY,
    COPIES_A_STRING,
    COPIES_AFTER_GIVING_UP,
    RESULT_WRONG,
    WAIT_ENDS_AT_THE_PERIOD,
    NO_SECOND_LOOK,
    PRIORITY_IGNORED,
    PRIORITY_LOOPS,
};

static int has(enum fault fault) { return fault == FAULT; }

/* ---- Tasks ---- */

typedef struct task {
    eos_tcb_t real;
    eos_semaphore_t go;
    eos_alarm_t alarm;
    unsigned priority, period;
    int blocked, alarm_rang;
    struct task *next;
} task_t;

_Static_assert(sizeof(task_t) <= sizeof(their_tcb_t), "a task fits its control block");

static task_t *current(void) { return (task_t *)eos_get_current_task(); }

their_counter_t *their_get_system_timer(void) { return (their_counter_t *)&eos_get_system_timer()->tick; }

void their_create_task(their_tcb_t *block, void *stack, unsigned bytes, void (*entry)(void *), void *arg,
                       unsigned priority) {
    task_t *task = (task_t *)block;
    task->priority = priority;
    eos_init_semaphore(&task->go, 0, FIFO);
    eos_create_task(&task->real, stack, bytes, entry, arg, priority);
}

void their_set_period(their_tcb_t *task, unsigned ticks) { ((task_t *)task)->period = ticks; }

/* Called, and returns, with interrupts off. */
static void block(void) {
    current()->blocked = 1;
    eos_enable_interrupt();
    eos_acquire_semaphore(&current()->go, 0);
    eos_disable_interrupt();
}

static void make_ready(task_t *task) {
    if (task->blocked) eos_release_semaphore(&task->go);
    task->blocked = 0;
}

static void ring(void *task) {
    ((task_t *)task)->alarm_rang = 1;
    make_ready(task);
}

/* Zero ticks cancels it. */
static void set_alarm(unsigned ticks) {
    current()->alarm_rang = 0;
    eos_set_alarm(eos_get_system_timer(), &current()->alarm, ticks, ring, current());
}

/* Its periods drift. */
void their_sleep(unsigned ignored) {
    (void)ignored;
    int32u_t were_on = eos_disable_interrupt();
    set_alarm(current()->period);
    block();
    eos_restore_interrupt(were_on);
}

/* ---- Semaphores ---- */

void their_init_semaphore(their_semaphore_t *semaphore, unsigned count, unsigned char queue_type) {
    *semaphore = (their_semaphore_t){count, NULL, queue_type};
}

static void join(their_semaphore_t *semaphore, task_t *task) {
    task_t **link = &semaphore->wait_queue;
    int is_fifo = semaphore->queue_type == FIFO || has(PRIORITY_IGNORED);
    while (*link && (is_fifo || (*link)->priority <= task->priority)) link = &(*link)->next;
    task->next = *link;
    *link = task;
}

static void leave(their_semaphore_t *semaphore, task_t *task) {
    task_t **link = &semaphore->wait_queue;
    while (*link && *link != task) link = &(*link)->next;
    if (*link) *link = task->next;
}

/* A hang as with interrupts off, but the ticks go on, so that the run reaches its limit. */
static void hang(void) {
    eos_lock_scheduler();
    eos_enable_interrupt();
    for (;;) {}
}

static void wait_for_a_unit(their_semaphore_t *semaphore, int timeout) {
    task_t *self = current();
    if (timeout && has(TIMEOUT_SPINS)) {
        eos_enable_interrupt();
        while (!*(volatile int *)&semaphore->count) {}
        return;
    }
    self->alarm_rang = 0;
    if (timeout && !has(TIMEOUT_NEVER_EXPIRES)) set_alarm(has(TIMEOUT_TAKEN_FOR_A_TICK) ? 1 : timeout);
    if (!timeout && has(WAIT_ENDS_AT_THE_PERIOD)) set_alarm(self->period);
    for (;;) {
        if (!(timeout && has(TIMED_WAITER_ONLY_SLEEPS))) join(semaphore, self);
        block();
        if (!has(STAYS_IN_THE_WAIT_QUEUE)) leave(semaphore, self);
        if (!timeout && has(ALARM_NOT_CANCELLED_BUT_WAITS_AGAIN)) self->alarm_rang = 0;
        if (semaphore->count > 0 || self->alarm_rang) break;
        if (has(NO_SECOND_LOOK)) {
            semaphore->count++;
            break;
        }
        if (has(DEADLINE_STARTS_AGAIN)) set_alarm(timeout);
    }
    if (!has(ALARM_NOT_CANCELLED) && !has(ALARM_NOT_CANCELLED_BUT_WAITS_AGAIN)) set_alarm(0);
}

unsigned their_acquire_semaphore(their_semaphore_t *semaphore, int timeout) {
    int32u_t were_on = eos_disable_interrupt();
    if (timeout < 0 && has(MINUS_ONE_WAITS)) timeout = 0;
    if (semaphore->count == 0 && timeout >= 0) wait_for_a_unit(semaphore, timeout);
    unsigned taken = semaphore->count > 0;
    semaphore->count -= taken;
    if (taken || !has(INTERRUPTS_LEFT_OFF)) eos_restore_interrupt(were_on || has(INTERRUPTS_ENABLED));
    return has(RESULT_WRONG) ? (unsigned)semaphore->count : taken;
}

void their_release_semaphore(their_semaphore_t *semaphore) {
    int32u_t were_on = eos_disable_interrupt();
    semaphore->count++;
    task_t *first = semaphore->wait_queue;
    if (first) {
        if (has(PRIORITY_LOOPS) && semaphore->queue_type == PRIORITY) hang();
        semaphore->wait_queue = first->next;
        make_ready(first);
    }
    eos_restore_interrupt(were_on);
#ifdef UNUSUAL
    /* The woken task runs at once, even if it is less urgent. */
    if (first) {
        eos_change_priority(&first->real, 0);
        eos_change_priority(&first->real, first->priority);
    }
#endif
}

/* ---- Queues ---- */

#ifdef UNUSUAL
#define SEMAPHORE(field) (field)
#else
#define SEMAPHORE(field) (&(field))
#endif

void their_init_mqueue(their_mqueue_t *queue, void *start, unsigned short size, unsigned char bytes,
                       unsigned char type) {
    *queue = (their_mqueue_t){.queue_size = size, .msg_size = bytes, .queue_type = type, .queue_start = start};
#ifdef UNUSUAL
    static their_semaphore_t semaphores[128], *spare = semaphores;
    queue->putsem = spare++;
    queue->getsem = spare++;
#endif
    their_init_semaphore(SEMAPHORE(queue->putsem), size, type);
    their_init_semaphore(SEMAPHORE(queue->getsem), 0, type);
}

static char *next_slot(their_mqueue_t *queue, int *index) {
    char *slot = queue->queue_start + *index * queue->msg_size;
    *index = (*index + 1) % (queue->queue_size + has(RING_OVERRUN) - has(RING_WRAPS_EARLY));
    return slot;
}

static void copy(char *to, const char *from, int bytes) {
    while (bytes-- && ((*to++ = *from++) || !has(COPIES_A_STRING))) {}
}

void their_send_message(their_mqueue_t *queue, void *message, int timeout) {
    if (!their_acquire_semaphore(SEMAPHORE(queue->putsem), timeout) && !has(COPIES_AFTER_GIVING_UP)) return;
    copy(next_slot(queue, &queue->rear), message, queue->msg_size);
    their_release_semaphore(SEMAPHORE(queue->getsem));
}

void their_receive_message(their_mqueue_t *queue, void *message, int timeout) {
    if (!their_acquire_semaphore(SEMAPHORE(queue->getsem), timeout) && !has(COPIES_AFTER_GIVING_UP)) return;
    copy(message, next_slot(queue, &queue->front), queue->msg_size);
    their_release_semaphore(SEMAPHORE(queue->putsem));
}
