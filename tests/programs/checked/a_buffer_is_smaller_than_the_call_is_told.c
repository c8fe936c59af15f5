// flags: --check
// case: eos_init_mqueue(&queue, ring, sizeof ring, 4, FIFO) => too small: the ring is to be 128 bytes, but ring has 32\n
// case: eos_init_mqueue(&queue, malloc(8), 8, 4, FIFO) => too small: the ring is to be 32 bytes ... has 8\n
// case: eos_create_task(&task, stack, 8192, culprit, NULL, 30) => too small: the stack is to be 8192 bytes, but stack has 4096\n
// case: eos_create_task(&task, stack + 4096, 4096, culprit, NULL, 30) => wrong end: the stack
// case: eos_create_task(&task, stack + 4095, 4096, culprit, NULL, 30) => wrong end: the stack
// case: eos_init_pool(&pool, ring, 4, 16, FIFO) => too small: the memory is to be 64 bytes, but ring has 32\n
// case: char small[2]; eos_receive_message(&queue, small, NO_WAIT) => too small: the message is to be 4 bytes, but small in culprit (tcb1) has 2\n
// case: static char small; eos_send_message(&queue, &small, NO_WAIT) => too small: the message is to be 4 bytes, but small has 1\n
// case: char small[4]; memset(small, 0, many) => too small: the destination is to be 40 bytes
// case: sprintf((char *)ring, "%*d", many, 1) => too small: the buffer
// case: if (!fgets((char *)ring, many, stdin)) return => too small: the buffer is to be 40 bytes, but ring has 32\n
// case: static char word[4]; if (!scanf("%s", word)) return => too small: the buffer is to be 5 bytes, but word has 4\n
// case: static float one; sscanf("1", "%lf", (double *)&one) => too small: the number is to be 8 bytes, but one has 4\n
// case: static short one; sscanf("1", "%d", (int *)&one) => too small: the number is to be 4 bytes, but one has 2\n
// case: static char word[4] = "ab"; strcat(word, &"cd"[many != 40]) => too small: the destination is to be 5 bytes, but word has 4\n
// case: static char word[4] = "ab"; strncat(word, "cdef", many - 37) => too small: the destination is to be 6 bytes, but word has 4\n
// case: vsprintf((char *)ring, "%*d", (va_list)(int[]){many, 1}) => too small: the buffer
// case: vsnprintf((char *)ring, 99, "%*d", (va_list)(int[]){many, 1}) => too small: the buffer
// case: static char word[4]; vsscanf("four", "%s", (va_list)(char *[]){word}) => too small: the buffer
// input: four\n
// status: 1
// prints: eos: error: ... @call, in culprit\n
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "../report/culprit.h"

static eos_mqueue_t queue;
static int ring[8];
UNUSED static eos_pool_t pool;
UNUSED static eos_tcb_t task;
UNUSED static char stack[4096];
UNUSED static volatile int many = 40;

TASK(culprit) {
    eos_init_mqueue(&queue, ring, 8, sizeof(int), FIFO);
    CASE; // @call
}
