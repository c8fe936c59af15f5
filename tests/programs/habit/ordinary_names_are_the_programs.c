/* So are those of the C library that it does not use. */
// prints: 10 1.5\n
#include <core/eos.h>

#define STACK_SIZE 8096
enum { READY, RUNNING, WAITING, SUSPENDED, TRUE, FALSE };

int sem = 1, queue = 2, task = 3, timer = 4, time, sleep, index, alarm, start, idle, rand, puts;
eos_tcb_t tcb;
int8u_t stack[STACK_SIZE];

void task1(void *arg) {
    (void)arg;
    PRINT("%d %g\n", sem + queue + task + timer, 1.5);
}

void eos_user_main(void) {
    eos_create_task(&tcb, stack, STACK_SIZE, task1, NULL, 10);
}
