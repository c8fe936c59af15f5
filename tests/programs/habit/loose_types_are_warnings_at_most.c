// cflags: -Os
// prints: bytes words\n
#include <core/eos.h>

eos_tcb_t tcb;
int32u_t stack[8096];

void task1() {
    int8u_t *bytes = "bytes";
    int32u_t *words = "words";
    PRINT("%s %s\n", bytes, words)
}

void eos_user_main() {
    eos_create_task(&tcb, stack, 8096, task1, NULL, MEDIUM_PRIORITY);
}
