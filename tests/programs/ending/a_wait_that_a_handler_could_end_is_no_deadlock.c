// prints: eos: stopped at the tick limit, after tick 40; to lift it use --ticks=0, or TICKS=0 with make\n
// prints: waits for semaphore
// never: deadlock:
#include "../check.h"

static eos_semaphore_t semaphore;

HANDLER(handles) {}
TASK(waiter) { eos_acquire_semaphore(&semaphore, FOREVER); }

void eos_user_main(void) {
    eos_init_semaphore(&semaphore, 0, FIFO);
    eos_set_interrupt_handler(5, handles, NULL);
    eos_enable_irq_line(5);
    spawn(waiter, NULL, 10);
}
