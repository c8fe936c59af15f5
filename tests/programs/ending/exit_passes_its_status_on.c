/* From main, a task or a handler. It is no failure of the kernel's, so there is no report. */
// case: exit(42)
// case: _Exit(42)
// case: _exit(42)
// case: spawn(exits, NULL, 10)
// case: RAISE(5)
// status: 42
// prints: leaving
// never: eos:
// never: hook
#include "../check.h"
#include <stdlib.h>
#include <unistd.h>

UNUSED TASK(exits) { eos_exit(42); }
HANDLER(handles) { eos_exit(42); }
ALARM(hook) { printf("hook"); }

void eos_user_main(void) {
    eos_set_failure_hook(hook, NULL);
    eos_set_interrupt_handler(5, handles, NULL);
    printf("leaving");
    CASE;
}
