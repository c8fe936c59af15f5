/* Runs the program's `culprit` as a task. */
#include "../check.h"

static eos_tcb_t tcb1;
static char stack1[4096];

static void culprit(void *);

void eos_user_main(void) { eos_create_task(&tcb1, stack1, sizeof stack1, culprit, NULL, 20); }
