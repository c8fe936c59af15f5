/* The sizes of the objects that a program allocates. */
#include <core/eos.h>

#define X87_STATE 108

void eos_user_main(void) {
    printf("bench semaphore-bytes %zu ok\n", sizeof(eos_semaphore_t));
    printf("bench queue-bytes %zu ok\n", sizeof(eos_mqueue_t));
    printf("bench mutex-bytes %zu ok\n", sizeof(eos_mutex_t));
    printf("bench task-bytes %zu ok\n", sizeof(eos_tcb_t) - X87_STATE);
}
