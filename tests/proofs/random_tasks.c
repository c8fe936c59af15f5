/* A random program of tasks, by SEED. It cannot fail or hang, and its last line is all that its tasks saw. */
#include <core/eos.h>
#include <stdlib.h>

enum { SEMAPHORE, MUTEX, QUEUE, EVENT, POOL, CONDITION, VARIABLE, TIME, SCHEDULER, THEMES };
enum { TASKS = 2 + SEED / THEMES % 2, DEEDS = TASKS == 2 ? 2 : 1 };

static eos_tcb_t tasks[TASKS];
static char stacks[TASKS][8192];
static eos_semaphore_t units, gate;
static eos_mutex_t mutex;
static eos_mqueue_t queue;
static eos_event_t event;
static eos_pool_t pool;
static eos_condition_t condition;
static eos_alarm_t alarms[TASKS];
static int ring[1], blocks[1], under_mutex, is_open;
static volatile int shared;
static struct { int theme, way, saw; } deeds[TASKS][DEEDS];

static void ring_bell(void *me) { shared = 10 + (int)me; }

static int with_mutex(int me, int timeout) {
    if (!eos_lock_mutex(&mutex, timeout)) return -1;
    int saw = under_mutex;
    under_mutex = 4 * saw + me + 1;
    eos_unlock_mutex(&mutex);
    return saw;
}

static int with_pool(int timeout) {
    void *block = eos_allocate_block(&pool, timeout);
    if (block) eos_free_block(&pool, block);
    return block != NULL;
}

/* The first task lets the others go on. */
static int with_condition(int me) {
    int waits = 0;
    eos_acquire_semaphore(&gate, EOS_FOREVER);
    is_open |= me == 0;
    for (; !is_open; waits++) eos_wait_condition(&condition, &gate);
    eos_notify_condition(&condition);
    eos_release_semaphore(&gate);
    return waits;
}

static int with_scheduler(int me, int way) {
    int saw = 0, state;
    switch (way) {
    case 0: return state = eos_lock_scheduler(), saw = shared, shared = me + 1, eos_restore_scheduler(state), saw;
    case 1: return state = eos_disable_interrupt(), saw = shared++, eos_restore_interrupt(state), saw;
    case 2: return eos_change_priority(&tasks[me], 15), shared++;
    default: return eos_schedule(), shared++;
    }
}

static int act(int me, int theme, int way) {
    int timeout = (int[]){EOS_NO_WAIT, 1, 3}[way % 3], message = me + 1;
    switch (theme) {
    case SEMAPHORE:
        if (way == 3) return units.count;
        return me == 0 ? (eos_release_semaphore(&units), 0) : eos_acquire_semaphore(&units, timeout);
    case MUTEX: return with_mutex(me, way == 3 ? EOS_FOREVER : timeout);
    case QUEUE:
        if (me != 1) return eos_send_message(&queue, &message, timeout);
        return eos_receive_message(&queue, &message, timeout) ? message : -1;
    case EVENT: return me == 0 ? (eos_set_event(&event, 1), 0) : (int)eos_wait_event(&event, 1, EOS_CLEAR, timeout);
    case POOL: return with_pool(timeout);
    case CONDITION: return with_condition(me);
    case VARIABLE: return way % 2 ? shared : (shared = me + 1);
    case TIME:
        if (way == 0) return eos_set_alarm(eos_get_system_timer(), &alarms[me], 2, ring_bell, (void *)me), shared;
        return way < 3 ? eos_sleep(way) : (void)0, shared++;
    default: return with_scheduler(me, way);
    }
}

static void run(void *number) {
    int me = (int)number;
    for (int i = 0; i < DEEDS; i++) deeds[me][i].saw = act(me, deeds[me][i].theme, deeds[me][i].way);
}

static void tell(void) {
    for (int i = 0; i < TASKS * DEEDS; i++) printf("%d ", deeds[i / DEEDS][i % DEEDS].saw);
    printf("%d %d\n", under_mutex, shared);
}

void eos_user_main() {
    unsigned dice = SEED * 7919;
    for (int i = 0; i < DEEDS; i++) {
        int theme = i == 0 ? SEED % THEMES : rand_r(&dice) / 16 % THEMES;
        for (int task = 0; task < TASKS; task++) {
            deeds[task][i].theme = theme;
            deeds[task][i].way = rand_r(&dice) / 16 % 4;
        }
    }
    eos_init_semaphore(&units, 0, SEED % 2);
    eos_init_semaphore(&gate, 1, FIFO);
    eos_init_mutex(&mutex);
    eos_init_mqueue(&queue, ring, 1, sizeof ring, FIFO);
    eos_init_event(&event);
    eos_init_pool(&pool, blocks, 1, sizeof blocks, FIFO);
    eos_init_condition(&condition, FIFO);
    for (int task = 0; task < TASKS; task++) {
        int priority = rand_r(&dice) / 16 % 3 ? 20 : 10;
        eos_create_task(&tasks[task], stacks[task], sizeof stacks[task], run, (void *)task, priority);
    }
    atexit(tell);
}
