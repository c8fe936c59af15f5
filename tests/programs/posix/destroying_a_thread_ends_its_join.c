#include <core/eos.h>

#include "posix.h"

static eos_tcb_t *victim;

THREAD(sleeps) {
    victim = eos_get_current_task();
    sleep(1000);
    exit(1);
}

THREAD(destroys) { return (void *)eos_destroy_task(victim); }

int main(void) {
    pthread_t sleeper = start(sleeps, NULL), destroyer = start(destroys, NULL);
    finish(sleeper), finish(destroyer);
    puts("passed");
}
