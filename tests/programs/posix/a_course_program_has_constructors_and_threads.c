// case: exit(0)
// case: eos_exit(0)
// case: (void)0 => eos: finished
// prints: constructed\njoined 2\nat exit\ndestroyed\n
#include <core/eos.h>
#include <pthread.h>
#include <stdlib.h>

#include "../check.h"

static pthread_t thread;

__attribute__((constructor)) static void construct(void) { printf("constructed\n"); }
__attribute__((destructor)) static void destroy(void) { printf("destroyed\n"); }
static void at_exit(void) { printf("at exit\n"); }

static void *changes_its_priority(void *arg UNUSED) {
    eos_change_priority(eos_get_current_task(), 2);
    return (void *)eos_get_priority(eos_get_current_task());
}

TASK(joins) {
    void *result;
    CHECK_EQUAL(pthread_join(thread, &result), 0);
    printf("joined %d\n", (int)result);
    CASE;
}

void eos_user_main(void) {
    atexit(at_exit);
    pthread_create(&thread, NULL, changes_its_priority, NULL);
    spawn(joins, NULL, 10);
}
