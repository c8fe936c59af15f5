// cflags: -Os
// prints: 7 passed\n
#include <core/eos.h>

eos_tcb_t tcb;
int8u_t stack[8096];
static count;

int task1(int number) {
    int address = &count;
    *(int *)address = number;
    PRINT("%d %s\n", count, "passed")
    if (count) return;
    return 0;
}

void eos_user_main() { eos_create_task(&tcb, stack, 8096, task1, 7, MEDIUM_PRIORITY); }
