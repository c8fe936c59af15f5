/* The compiler's own <limits.h> has the limits of C, and includes this for those of POSIX. */
#define PTHREAD_DESTRUCTOR_ITERATIONS 4
#define PTHREAD_KEYS_MAX 128
#define PTHREAD_STACK_MIN 16384
#define SEM_VALUE_MAX 0x7FFFFFFF
