#include "../check.h"

TASK(notes_its_name) { note(arg); }
HANDLER(spawns) { spawn(notes_its_name, "interrupt ", 5); }

TASK(tester) {
    spawn(notes_its_name, "call ", 5);
    RAISE(5);
    CHECK_NOTES("call interrupt ");
    eos_schedule();
    CHECK_NOTES("equal ");
    pass();
}

void eos_user_main(void) {
    eos_set_interrupt_handler(5, spawns, NULL);
    spawn(tester, NULL, 10);
    spawn(notes_its_name, "equal ", 10);
}
