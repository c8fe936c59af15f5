/* Calls every function of the C API in its costly cases, for the search of the longest stretch with
 * interrupts off. It measures nothing itself. Run with SHIFT=10, so that ticks land inside long calls.
 *
 * A scene gathers tasks that wait, and acts on them in every way that the call can be made. A handler
 * or critical section makes one call, since more would add up as the application likes. */
#include "bench.h"
#include <stdio.h>
#include <stdlib.h>

/* Work that grows with the crowd passes the limit long before it has met a hundred. */
enum { CROWD = 100, FEW = 12, DRIVER = 62, LONG_WAIT = 100000, CLOCK_LINE = 8, UNUSED_PORT = 0x80 };

typedef void act_t(void);

static eos_tcb_t driver, tasks[CROWD];
static int spawned;
static volatile unsigned served;

static eos_semaphore_t semaphore, lock;
static eos_mqueue_t queue;
static eos_condition_t condition;
static eos_mutex_t mutexes[CROWD];
static eos_event_t event;
static eos_pool_t pool;
static eos_counter_t counter, spare_counter;
static eos_alarm_t alarms[CROWD], alarm;
static unsigned message, slot, blocks[CROWD];

/* Ends the run unless the scene has done what it says. */
#define EXPECT(truth) ((truth) ? (void)0 : (printf("line %d has gone wrong\n", __LINE__), eos_exit(1)))

/* ---- Tasks to act on. All are more urgent than the driver, so they wait again before it goes on. ---- */

static void spawn(void (*entry)(void *), int priority) {
    static unsigned stacks[CROWD][1024];
    int index = spawned++;
    /* Clearing a stack makes for much to log, and only the first few tasks ever print. */
    eos_create_task(&tasks[index], stacks[index], index < FEW ? sizeof stacks[0] : 512, entry, (void *)index, priority);
}

static void dismiss(void) {
    while (spawned) eos_destroy_task(&tasks[--spawned]);
    served = 0;
}

/* The priorities fill a wait queue's tree from its deepest branch on. */
static void gather(void (*entry)(void *), int count) {
    dismiss();
    while (spawned < count) spawn(entry, 1 + spawned % 60);
}

/* A wait with a limit costs more than one without. */
#define WAITER(name, wait) static void name(void *index UNUSED) { for (;; served++) { wait; } }

WAITER(acquires, eos_acquire_semaphore(&semaphore, LONG_WAIT))
WAITER(times_out, eos_acquire_semaphore(&semaphore, 64 - eos_get_system_timer()->tick % 64))
WAITER(sends, eos_send_message(&queue, &message, LONG_WAIT))
WAITER(receives, eos_receive_message(&queue, &message, LONG_WAIT))
WAITER(allocates, eos_allocate_block(&pool, LONG_WAIT))
WAITER(takes_flag, eos_wait_event(&event, index ? 2 : 1, EOS_ALL | EOS_CLEAR, LONG_WAIT))
WAITER(awaits_notify, eos_acquire_semaphore(&lock, 0); eos_wait_condition(&condition, &lock); eos_release_semaphore(&lock))
WAITER(sleeps, eos_sleep(LONG_WAIT))
WAITER(awaits_release, eos_sleep(0))
WAITER(suspends_itself, eos_suspend_task(eos_get_current_task()))

/* ---- The ways to make a call ---- */

static void as_handler(int8s_t irq UNUSED, void *act) { ((act_t *)act)(); }
static void as_alarm(void *act) { ((act_t *)act)(); }

static void from_task(act_t *act) { act(); }

static void from_handler(act_t *act) {
    eos_set_interrupt_handler(LINE, as_handler, act);
    RAISE();
}

static void from_alarm(act_t *act) {
    eos_set_alarm(eos_get_system_timer(), &alarm, 1, as_alarm, act);
    eos_sleep(1);
}

static void with_interrupts_off(act_t *act) {
    int32u_t were_on = eos_disable_interrupt();
    act();
    eos_restore_interrupt(were_on);
}

static void with_scheduler_locked(act_t *act) {
    int8u_t state = eos_lock_scheduler();
    act();
    eos_restore_scheduler(state);
}

static void (*const ways[])(act_t *) = {from_task, from_handler, from_alarm, with_interrupts_off, with_scheduler_locked};
enum { WAYS = sizeof ways / sizeof ways[0] };

/* Makes the calls one after the other, in each way. */
#define EACH_WAY(...)                                                          \
    for (int way = 0; way < WAYS; way++)                                       \
        for (act_t *const *act = (act_t *const[]){__VA_ARGS__, NULL}; *act; act++) ways[way](*act)

/* Makes one of the calls that the manual lists as exceptions. The search knows this function's name. */
static __attribute__((noipa)) void excepted(act_t *act) { act(); }

static void acknowledge_clock(void) {
    eos_out8(0x70, 0x0C);
    eos_in8(0x71);
}

static volatile int countdown;

static void on_clock(int8s_t irq UNUSED, void *act) {
    acknowledge_clock();
    if (--countdown == 0) ((act_t *)act)();
}

/* Has a device's handler make the call `second`, one or two thousand instructions into the long call `first`. */
static void interrupted(act_t *first, act_t *second) {
    eos_out8(0x70, 0x0A), eos_out8(0x71, 0x26); /* 1024 Hz */
    eos_out8(0x70, 0x0B), eos_out8(0x71, 0x42);
    countdown = 3; /* One is pending already. */
    eos_set_interrupt_handler(CLOCK_LINE, on_clock, second);
    eos_enable_irq_line(CLOCK_LINE);
    first();
    while (countdown > 0) {}
    eos_disable_irq_line(CLOCK_LINE);
}

/* ---- The calls ---- */

#define ACT(name, call) static void name(void) { call; }

static void count(void *arg UNUSED) { served++; }

ACT(create, spawn(sleeps, 1))
ACT(create_in_section, excepted(create))
ACT(destroy, eos_destroy_task(&tasks[--spawned]))
ACT(suspend, eos_suspend_task(&tasks[0]))
ACT(resume, eos_resume_task(&tasks[0]))
ACT(demote, eos_change_priority(&tasks[0], 61))
ACT(move_to_middle, eos_change_priority(&tasks[0], 31))
ACT(promote, eos_change_priority(&tasks[0], 0))
ACT(set_period, eos_set_period(&tasks[0], LONG_WAIT))
ACT(clear_period, eos_set_period(&tasks[0], 0))
ACT(init_counter, eos_init_counter(&spare_counter, 1))
ACT(set_alarm, eos_set_alarm(&counter, &alarms[0], 33, count, NULL))
ACT(cancel_alarm, eos_set_alarm(&counter, &alarms[0], 0, NULL, NULL))
ACT(trigger, eos_trigger_counter(&counter))
ACT(trigger_in_section, excepted(trigger))
ACT(release, eos_release_semaphore(&semaphore))
ACT(try_acquire, eos_acquire_semaphore(&semaphore, -1))
ACT(send, eos_send_message(&queue, &message, -1))
ACT(receive, eos_receive_message(&queue, &message, -1))
ACT(notify, eos_notify_condition(&condition))
ACT(broadcast, eos_broadcast_condition(&condition))
ACT(set_flag, eos_set_event(&event, 1))
ACT(clear_flag, eos_clear_event(&event, 1))
ACT(try_flag, eos_wait_event(&event, 4, EOS_ANY | EOS_CLEAR, -1))
ACT(init_pool, eos_init_pool(&pool, blocks, CROWD, sizeof blocks[0], PRIORITY))
ACT(free_block, eos_free_block(&pool, blocks))
ACT(try_allocate, eos_allocate_block(&pool, -1))

/* What can be done to a waiter, whatever it waits for. */
static void disturb(void) {
    EACH_WAY(suspend, resume, demote, move_to_middle, promote, destroy);
}

/* ---- The scenes ---- */

static void computes(void *arg UNUSED) {
    for (volatile double sum = 0; sum < 3; sum += 1, served++) eos_schedule();
}

static void spins(void *arg UNUSED) {
    for (unsigned first = eos_get_system_timer()->tick; eos_get_system_timer()->tick - first < 3;) {}
    served++;
    eos_destroy_task(eos_get_current_task());
}

static void uses_x87(void) {
    static volatile double sum;
    sum += 1;
}

static void tasks_come_and_go(void) {
    gather(sleeps, FEW);
    disturb();
    create();
    with_scheduler_locked(create);
    from_handler(create_in_section);
    EACH_WAY(uses_x87, eos_schedule);

    gather(suspends_itself, 1);
    EACH_WAY(resume);
    EXPECT(served == WAYS);

    dismiss();
    int8u_t state = eos_lock_scheduler();
    for (int i = 0; i < 4; i++) spawn(i < 2 ? computes : spins, 1 + i / 2);
    eos_restore_scheduler(state);
    EXPECT(served == 8);
}

static void periods(void) {
    gather(awaits_release, FEW);
    EACH_WAY(set_period, clear_period);
    eos_set_period(&driver, 1);
    eos_sleep(3);
    for (int i = 0; i < 5; i++) eos_sleep(0);
    EXPECT(eos_get_period(&driver) == 1 && eos_get_overruns(&driver) > 0);
    eos_set_period(&driver, 0);
}

/* All in one slot of the wheel, and every other one due at the next trigger. */
static void set_alarms(void) {
    for (int i = 0; i < CROWD; i++) eos_set_alarm(&counter, &alarms[i], i % 2 ? 1 : 1 + 32 * (CROWD - i), count, NULL);
}

static void timers(void) {
    dismiss();
    EACH_WAY(init_counter, set_alarm, set_alarm, cancel_alarm);
    for (int way = 0; way < WAYS; way++) {
        set_alarms();
        ways[way](ways[way] == with_interrupts_off ? trigger_in_section : trigger);
    }
    EXPECT(served == WAYS * CROWD / 2);
    set_alarms();
    interrupted(trigger, trigger);
    set_alarms();
    interrupted(trigger, set_alarm);

    /* The CPU idles until all of them time out on one tick. */
    eos_sleep(64 - eos_get_system_timer()->tick % 64);
    gather(times_out, CROWD);
    while (served < CROWD) eos_sleep(1);
}

static void semaphores(void) {
    gather(acquires, CROWD);
    EACH_WAY(release, try_acquire);
    EXPECT(served == WAYS);
    disturb();
}

static void queues(void) {
    gather(receives, FEW);
    EACH_WAY(send);
    EXPECT(served == WAYS);
    disturb();
    gather(sends, FEW);
    EACH_WAY(receive);
    EXPECT(served == 1 + WAYS);
    disturb();
}

static void pools(void) {
    dismiss();
    EACH_WAY(init_pool, try_allocate);
    while (eos_allocate_block(&pool, -1)) {}
    gather(allocates, FEW);
    EACH_WAY(free_block);
    EXPECT(served == WAYS);
    disturb();
}

static void conditions(void) {
    gather(awaits_notify, CROWD);
    EACH_WAY(notify, broadcast);
    EXPECT(served == WAYS * (1 + CROWD));
    interrupted(broadcast, broadcast);
    disturb();
}

static void awaits_flag_once(void *index UNUSED) { served += eos_wait_event(&event, 1, EOS_ANY, LONG_WAIT); }

static void events(void) {
    gather(takes_flag, CROWD);
    EACH_WAY(set_flag, try_flag, clear_flag);
    EXPECT(served == WAYS);
    interrupted(set_flag, set_flag);
    interrupted(set_flag, clear_flag);
    interrupted(set_flag, try_flag);
    disturb();

    /* One flag serves them all. */
    gather(awaits_flag_once, CROWD);
    from_handler(set_flag);
    EXPECT(served == CROWD);
    clear_flag();
}

/* A task that is woken, and then taken away before it runs, passes its wake on. */
static void wakes_are_passed_on(void) {
    void (*const waiters[])(void *) = {acquires, sends, allocates, awaits_notify, takes_flag};
    act_t *const wakers[] = {release, receive, free_block, notify, set_flag};
    for (int kind = 0; kind < 5; kind++) {
        gather(waiters[kind], FEW);
        int8u_t state = eos_lock_scheduler();
        wakers[kind]();
        from_handler(suspend);
        eos_restore_scheduler(state);
    }
    clear_flag();
}

static void lock_once(eos_mutex_t *mutex, int32s_t timeout) {
    if (eos_lock_mutex(mutex, timeout)) eos_unlock_mutex(mutex);
    served++;
}

static void locks_the_first(void *index) { lock_once(&mutexes[0], (int)index % 4 ? LONG_WAIT : 0); }
static void locks_its_own(void *index) { lock_once(&mutexes[(int)index], LONG_WAIT); }
static void locks_briefly(void *index UNUSED) { lock_once(&mutexes[0], 1); }

/* Holds one mutex, and waits for the one before. */
static void links(void *index) {
    eos_mutex_t *own = &mutexes[(int)index];
    eos_lock_mutex(own, 0);
    lock_once(own - 1, LONG_WAIT);
    eos_unlock_mutex(own);
}

static int owned;

/* Holds that many mutexes until the semaphore is released, and unlocks them from both ends. */
static void owns(void *index UNUSED) {
    for (int i = 0; i < owned; i++) eos_lock_mutex(&mutexes[i], 0);
    eos_acquire_semaphore(&semaphore, 0);
    for (int i = 0; i < owned; i++) eos_unlock_mutex(&mutexes[i % 2 ? owned - 1 - i / 2 : i / 2]);
}

ACT(promote_last, eos_change_priority(&tasks[spawned - 1], 0))
ACT(demote_last, eos_change_priority(&tasks[spawned - 1], 61))
ACT(move_last_to_middle, eos_change_priority(&tasks[spawned - 1], 31))
ACT(suspend_last, eos_suspend_task(&tasks[spawned - 1]))
ACT(resume_last, eos_resume_task(&tasks[spawned - 1]))

static void contend(int mutexes_owned, void (*waiter)(void *), int priorities) {
    dismiss();
    eos_init_semaphore(&semaphore, 0, PRIORITY);
    owned = mutexes_owned;
    spawn(owns, 61);
    while (spawned < CROWD - 1) spawn(waiter, 60 - spawned % priorities);
    spawn(locks_briefly, 0);
    eos_sleep(2);
    EXPECT(served == 1);
    spawned--;

    EACH_WAY(promote, demote);
    if (waiter != links) EACH_WAY(promote_last, suspend_last, resume_last, move_last_to_middle, demote_last);
    from_handler(promote_last);
    interrupted(demote_last, promote_last);
    from_handler(suspend_last);
    from_task(resume_last);
    if (waiter != links) EACH_WAY(destroy);
    release();
    EXPECT(served == (unsigned)spawned);
}

static void many_wait_for_a_mutex(void) { contend(1, locks_the_first, 60); }
static void one_owns_many_mutexes(void) { contend(CROWD, locks_its_own, 60); }
static void a_chain_of_mutexes(void) { contend(1, links, 1); }

static void heap(void) {
    static void *kept[FEW * 4];
    for (int i = 0; i < FEW * 4; i++) kept[i] = i % 2 ? malloc(1 + i * 7) : calloc(i, 3);
    /* The second round joins each block with both its neighbours. */
    for (int round = 0; round < 2; round++)
        for (int i = round; i < FEW * 4; i += 2) free(realloc(kept[i], 16));
}

static void prints(void *index UNUSED) {
    for (int line = 0; line < 2; line++) PRINT("%0400d\n", line);
    served++;
}

ACT(print, putchar('\n'))
ACT(print_in_section, excepted(print))

static void console(void) {
    gather(prints, FEW);
    EXPECT(served == FEW);
    /* Enough lines to scroll, and the byte that is doubled on the wire. */
    for (int line = 0; line < 30; line++) eos_printf("%.*s\n", line, "\xff\xff\t.........\xff\xff\xff\xff\xff\xff\xff\xff\xff");
    printf("%0*d\n", 1000, 0);
    /* What is printed with interrupts off is left to the idle loop, or to the ticks. */
    for (int idle = 0; idle < 2; idle++) {
        with_interrupts_off(print_in_section);
        if (idle) eos_sleep(2);
        else gather(spins, 1);
    }
}

static void the_rest(void) {
    eos_set_failure_hook(count, NULL);
    EXPECT(eos_get_tick_rate() == 100 && eos_get_interrupt_handler(LINE) && eos_get_priority(&driver) == DRIVER);
    EXPECT(eos_get_scheduler_lock() == UNLOCKED && eos_get_irq() == hal_get_irq());
    eos_ack_irq(LINE), hal_ack_irq(LINE);
    hal_enable_irq_line(LINE), hal_disable_irq_line(LINE);
    hal_restore_interrupt(hal_disable_interrupt());
    eos_disable_interrupt(), eos_enable_interrupt();
    hal_disable_interrupt(), hal_enable_interrupt();
    eos_out16(UNUSED_PORT, eos_in16(UNUSED_PORT)), eos_out32(UNUSED_PORT, eos_in32(UNUSED_PORT));
    eos_map_device(0xE0000000, 8 << 20);
}

static void drive(void *arg UNUSED) {
    eos_init_semaphore(&semaphore, 0, PRIORITY);
    eos_init_semaphore(&lock, 1, PRIORITY);
    eos_init_mqueue(&queue, &slot, 1, sizeof slot, PRIORITY);
    eos_init_condition(&condition, PRIORITY);
    eos_init_event(&event);
    eos_init_counter(&counter, 0);
    for (int i = 0; i < CROWD; i++) eos_init_mutex(&mutexes[i]);

    act_t *const scenes[] = {
        tasks_come_and_go, periods, timers, semaphores, queues, pools, conditions, events, wakes_are_passed_on,
        many_wait_for_a_mutex, one_owns_many_mutexes, a_chain_of_mutexes, heap, console, the_rest,
    };
    for (unsigned i = 0; i < sizeof scenes / sizeof scenes[0]; i++) {
        scenes[i]();
        dismiss();
    }
    eos_exit(0);
}

void eos_user_main(void) {
    static unsigned stack[2048];
    eos_create_task(&driver, stack, sizeof stack, drive, NULL, DRIVER);
}
