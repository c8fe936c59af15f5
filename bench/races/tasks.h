/* What the programs of this folder share. Each has one fault, which -DFIXED corrects. Those in
 * correct/ are right under every timing, although they take no lock. */
#include <assert.h>
#include <core/eos.h>

/* A task at LAST runs only when no other can, so it may check what tasks that never sleep have done. */
enum { URGENT = 10, NORMAL = 20, LAST = 60 };
enum { AT_ONCE = -1, FOREVER = 0 };

#ifndef TASKS
#define TASKS 8
#endif

/* Defines a task's entry function or an alarm's handler, which may ignore its `arg`. */
#define TASK(name) static void name(void *arg __attribute__((unused)))

static eos_tcb_t tasks[TASKS];
static char stacks[TASKS][4096];

/* Creates the next task. Only main calls it. */
static eos_tcb_t *spawn(void (*entry)(void *), int arg, int priority) {
    static int spawned;
    int i = spawned++;
    assert(i < TASKS);
    eos_create_task(&tasks[i], stacks[i], sizeof stacks[i], entry, (void *)arg, priority);
    return &tasks[i];
}
