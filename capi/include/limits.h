/* The compiler's own <limits.h> has the limits of C. This name keeps gcc's from looking further. */
#define _LIBC_LIMITS_H_
#include_next <limits.h>

#define PTHREAD_DESTRUCTOR_ITERATIONS 4
#define PTHREAD_KEYS_MAX 128
#define PTHREAD_STACK_MIN 16384
#define SEM_VALUE_MAX 0x7FFFFFFF
