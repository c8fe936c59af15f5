// like: glibc
// status: 5
// case: return 5
// case: exit(5)
// case: _exit(5)
// case: elsewhere(exits, NULL)
// case: atexit(fails); start(outlives_main, (void *)pthread_self()); pthread_exit((void *)9)
#pragma GCC diagnostic ignored "-Wunused-function"
#include "posix.h"

static _Thread_local int value = 1;

static void late(void) { puts("registered meanwhile"); }
static void first(void) { puts("registered first"); }
static void second(void) { printf("registered second: %d\n", atexit(late)); }
static void fails(void) { _exit(5); }

__attribute__((constructor)) static void construct(void) { value *= 10; }
__attribute__((constructor(200))) static void construct_early(void) { value += 1; }
__attribute__((destructor)) static void destruct(void) { puts("destructor"); }
__attribute__((destructor(200))) static void destruct_late(void) { puts("last destructor"); }

THREAD(exits) { exit(5); }

THREAD(outlives_main) {
    SHOW(finish((pthread_t)arg));
    return NULL;
}

int main(int count, char **arguments) {
    SHOW(value);
    SHOW(count == 1 && arguments[0] != NULL && arguments[1] == NULL);
    SHOW(atexit(first) + atexit(second));
    CASE;
}
