/* The C API of eOS. A program includes this and defines eos_user_main.
 *
 * Every timeout is in ticks: EOS_NO_WAIT returns at once, EOS_FOREVER waits for ever, n waits at most
 * n ticks. Fields that begin with an underscore are the kernel's. The others may be read. */
#ifndef EOS_H
#define EOS_H

typedef unsigned char bool_t;
typedef unsigned char int8u_t;
typedef signed char int8s_t;
typedef unsigned short int16u_t;
typedef signed short int16s_t;
typedef unsigned int int32u_t;
typedef signed int int32s_t;
typedef float fp32_t;
typedef double fp64_t;
typedef void *addr_t;
typedef __SIZE_TYPE__ size_t;
typedef __UINTPTR_TYPE__ uintptr_t;

#ifndef NULL
#define NULL ((void *)0)
#endif

#define EOS_NO_WAIT (-1)
#define EOS_FOREVER 0

/* Creates the tasks and sets up their objects. No task runs until it returns. */
void eos_user_main();

/* Ends the run, as exit does. Zero is success. */
void eos_exit(int status) __attribute__((__noreturn__));
/* Restarts the machine. */
void eos_reboot(void) __attribute__((__noreturn__));
/* Has hook(arg) called, as a handler, after the report of a failure. */
void eos_set_failure_hook(void (*hook)(void *), void *arg);

/* ---- Tasks ---- */

#define LOWEST_PRIORITY 63
#define MEDIUM_PRIORITY 32
#define EOS_MIN_STACK 256

typedef struct {
    int32u_t _private[55];
} eos_tcb_t;

/* These four return 0. Priority 0 is the most urgent. */
int32u_t eos_create_task(eos_tcb_t *task, addr_t stack, size_t bytes, void (*entry)(void *), void *arg,
                         int32u_t priority);
int32u_t eos_destroy_task(eos_tcb_t *task);
int32u_t eos_suspend_task(eos_tcb_t *task);
int32u_t eos_resume_task(eos_tcb_t *task);

/* The running or interrupted task, or NULL if there is none. */
eos_tcb_t *eos_get_current_task(void);
/* The priority that counts, which may be inherited through a mutex. */
int32u_t eos_get_priority(eos_tcb_t *task);
void eos_change_priority(eos_tcb_t *task, int32u_t priority);

/* Fixes a release every `ticks` ticks from now. Zero clears them. */
void eos_set_period(eos_tcb_t *task, int32u_t ticks);
int32u_t eos_get_period(eos_tcb_t *task);
/* How many releases had already come when the task asked for them. */
int32u_t eos_get_overruns(eos_tcb_t *task);
/* Zero ticks sleeps until the next unused release. A task with no period waits to be given one. */
void eos_sleep(int32u_t ticks);

/* Lets the caller's equals run first. */
void eos_schedule(void);

#define LOCKED 0
#define UNLOCKED 1

/* Returns the state before, for eos_restore_scheduler. */
int8u_t eos_lock_scheduler(void);
int8u_t eos_get_scheduler_lock(void);
void eos_restore_scheduler(int8u_t state);

/* ---- Counters and alarms ---- */

typedef struct {
    volatile int32u_t tick;
    int32u_t _private[75];
} eos_counter_t;

/* Needs no initialising. */
typedef struct {
    int32u_t _private[8];
} eos_alarm_t;

/* Returns 0. */
int8u_t eos_init_counter(eos_counter_t *counter, int32u_t initial);
void eos_trigger_counter(eos_counter_t *counter);
eos_counter_t *eos_get_system_timer(void);
/* How many of its ticks make a second. */
int32u_t eos_get_tick_rate(void);
/* Calls handler(arg) once, in place of any earlier setting. Zero ticks or NULL only cancels. */
void eos_set_alarm(eos_counter_t *counter, eos_alarm_t *alarm, int32u_t ticks, void (*handler)(void *),
                   void *arg);

/* ---- Semaphores ---- */

/* A queue_type: the order in which waiters are woken. */
#define FIFO 0
#define PRIORITY 1

typedef struct {
    eos_tcb_t *volatile wait_queue; /* the next task to be woken, or NULL */
    int8u_t queue_type;
    int8u_t _private[3];
    volatile int32u_t count;
    int32u_t _tag;
} eos_semaphore_t;

void eos_init_semaphore(eos_semaphore_t *semaphore, int32u_t initial_count, int8u_t queue_type);
/* Returns 1, or 0 when it gives up. */
int eos_acquire_semaphore(eos_semaphore_t *semaphore, int32s_t timeout);
void eos_release_semaphore(eos_semaphore_t *semaphore);

/* ---- Message queues ---- */

typedef struct {
    int32u_t _tag;
    int32u_t queue_size;
    int32u_t msg_size;
    void *queue_start;
    void *_queue_end;
    void *volatile front;
    void *volatile rear;
    int8u_t queue_type;
    eos_semaphore_t putsem; /* counts the free slots */
    eos_semaphore_t getsem; /* counts the messages */
} eos_mqueue_t;

/* queue_start is queue_size * msg_size bytes, at any alignment. */
void eos_init_mqueue(eos_mqueue_t *queue, void *queue_start, int16u_t queue_size, int8u_t msg_size,
                     int8u_t queue_type);
/* Both return msg_size, or 0 when they give up. */
int8u_t eos_send_message(eos_mqueue_t *queue, void *message, int32s_t timeout);
int8u_t eos_receive_message(eos_mqueue_t *queue, void *message, int32s_t timeout);

/* ---- Conditions ---- */

typedef struct {
    int32u_t _private[3];
} eos_condition_t;

void eos_init_condition(eos_condition_t *condition, int32u_t queue_type);
/* Releases the semaphore and waits, in one step. Acquires it again before returning. */
void eos_wait_condition(eos_condition_t *condition, eos_semaphore_t *semaphore);
void eos_notify_condition(eos_condition_t *condition);
void eos_broadcast_condition(eos_condition_t *condition);

/* ---- Mutexes: with priority inheritance, not recursive, not for handlers ---- */

typedef struct {
    int32u_t _private[6];
} eos_mutex_t;

void eos_init_mutex(eos_mutex_t *mutex);
/* Returns 1, or 0 when it gives up. */
int eos_lock_mutex(eos_mutex_t *mutex, int32s_t timeout);
void eos_unlock_mutex(eos_mutex_t *mutex);

/* ---- Event flags ---- */

/* A mode is EOS_ANY or EOS_ALL, perhaps with | EOS_CLEAR. */
#define EOS_ANY 0
#define EOS_ALL 1
#define EOS_CLEAR 2

typedef struct {
    int32u_t _private[6];
} eos_event_t;

void eos_init_event(eos_event_t *event);
void eos_set_event(eos_event_t *event, int32u_t flags);
void eos_clear_event(eos_event_t *event, int32u_t flags);
/* Returns the flags of the mask that were set, or 0 when it gives up. */
int32u_t eos_wait_event(eos_event_t *event, int32u_t mask, int32u_t mode, int32s_t timeout);

/* ---- Pools of blocks ---- */

typedef struct {
    int32u_t _private[10];
} eos_pool_t;

/* memory is blocks * block_size bytes. A block is 4 bytes or more. */
void eos_init_pool(eos_pool_t *pool, void *memory, int32u_t blocks, int32u_t block_size,
                   int8u_t queue_type);
/* Returns NULL when it gives up. */
void *eos_allocate_block(eos_pool_t *pool, int32s_t timeout);
void eos_free_block(eos_pool_t *pool, void *block);

/* ---- Interrupts ---- */

#define IRQ_INTERVAL_TIMER0 0

typedef void (*eos_interrupt_handler_t)(int8s_t irq, void *arg);

/* Returns 0, or -1 unless irq is from 1 to 15. NULL removes a handler. */
int8s_t eos_set_interrupt_handler(int8s_t irq, eos_interrupt_handler_t handler, void *arg);
eos_interrupt_handler_t eos_get_interrupt_handler(int8s_t irq);

/* Returns 1 if they were on, for eos_restore_interrupt. In a handler they stay off. */
int32u_t eos_disable_interrupt(void);
void eos_enable_interrupt(void);
void eos_restore_interrupt(int32u_t were_on);
/* The line being handled, or -1. */
int32s_t eos_get_irq(void);
/* Does nothing: the kernel acknowledges every interrupt. */
void eos_ack_irq(int32u_t irq);
void eos_enable_irq_line(int32u_t irq);
void eos_disable_irq_line(int32u_t irq);

/* The same seven, as newer editions of the course spell them. */
int32u_t hal_disable_interrupt(void);
void hal_enable_interrupt(void);
void hal_restore_interrupt(int32u_t were_on);
int32s_t hal_get_irq(void);
void hal_ack_irq(int32u_t irq);
void hal_enable_irq_line(int32u_t irq);
void hal_disable_irq_line(int32u_t irq);

/* ---- Devices ---- */

int8u_t eos_in8(int16u_t port);
int16u_t eos_in16(int16u_t port);
int32u_t eos_in32(int16u_t port);
void eos_out8(int16u_t port, int8u_t value);
void eos_out16(int16u_t port, int16u_t value);
void eos_out32(int16u_t port, int32u_t value);

/* Makes a device's memory reachable, for good, and returns its address. Use it as volatile. */
void *eos_map_device(int32u_t address, int32u_t bytes);

/* ---- Printing ---- */

int printf(const char *format, ...) __attribute__((__format__(__printf__, 1, 2)));
void eos_printf(const char *format, ...) __attribute__((__format__(__printf__, 1, 2)));
void _eos_print(const char *file, const char *function, const char *format, ...)
    __attribute__((__format__(__printf__, 3, 4)));

/* As printf, after the names of the file and the function, and in each tick a line with its number.
 * It brings its own semicolon, since course programs may leave that out. */
#define PRINT(...) _eos_print(__FILE__, __func__, __VA_ARGS__);

#ifdef _EOS_CHECKED
#include <_eos/checked_kernel.h>
#endif

#endif
