/* Maps the benchmarks' kernel-neutral names onto the eOS C API. */
#include <core/eos.h>

#define UNUSED __attribute__((unused))

#define B_TASKS 272
#define B_STACK 4096
#define B_IRQ 5

typedef eos_semaphore_t b_sem;
typedef eos_mutex_t b_mutex;
typedef struct { eos_mqueue_t ring; unsigned storage[8][4]; } b_queue;

#define b_sem_init(s) eos_init_semaphore(s, 0, FIFO)
#define b_sem_give(s) eos_release_semaphore(s)
#define b_sem_give_from_interrupt(s) eos_release_semaphore(s)
#define b_sem_take(s) eos_acquire_semaphore(s, 0)
#define b_sem_take_for(s, ticks) eos_acquire_semaphore(s, ticks)
#define b_mutex_init(m) eos_init_mutex(m)
#define b_mutex_lock(m) eos_lock_mutex(m, 0)
#define b_mutex_unlock(m) eos_unlock_mutex(m)
#define b_queue_init(q) eos_init_mqueue(&(q)->ring, (q)->storage, 8, 16, FIFO)
#define b_queue_send(q, message) eos_send_message(&(q)->ring, message, 0)
#define b_queue_receive(q, message) eos_receive_message(&(q)->ring, message, 0)
#define b_yield() eos_schedule()
#define b_sleep(ticks) eos_sleep(ticks)
#define b_ticks() (*(volatile int32u_t *)&eos_get_system_timer()->tick)
#define b_raise_interrupt() __asm__ volatile("int %0" : : "i"(0x20 + B_IRQ) : "memory")
#define b_report(name, figure, ok) printf("bench %s %u %s\n", name, figure, (ok) ? "ok" : "WRONG")
#define b_exit() eos_exit(0)

void b_main(void);
void b_on_interrupt(void);

static inline void b_spawn(int index, void (*entry)(void *), int priority) {
    static eos_tcb_t tasks[B_TASKS];
    static unsigned stacks[B_TASKS][B_STACK / 4];
    eos_create_task(&tasks[index], stacks[index], B_STACK, entry, NULL, priority);
}

static void b_handler(int8s_t irq UNUSED, void *arg UNUSED) { b_on_interrupt(); }

void eos_user_main(void) {
    eos_set_interrupt_handler(B_IRQ, b_handler, NULL);
    b_main();
}
