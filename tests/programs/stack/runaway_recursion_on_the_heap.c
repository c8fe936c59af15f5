// status: 1
// prints: eos: error: stack overflow: runaway ( ... has outgrown its stack of 4096 bytes\n
#include "recurse.h"
#include <stdlib.h>

TASK(runaway) { recurse(0); }

void eos_user_main(void) {
    eos_tcb_t *task = malloc(sizeof *task);
    eos_create_task(task, malloc(4096), 4096, runaway, NULL, 10);
}
