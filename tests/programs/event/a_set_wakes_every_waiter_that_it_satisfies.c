/* And no other, even if the flags are cleared again before they run. */
#include "../check.h"

static eos_event_t event;

TASK(wants_any) { note(eos_wait_event(&event, 0x3, EOS_ANY, FOREVER) == 0x2 ? "any " : "? "); }
TASK(wants_all) { note(eos_wait_event(&event, 0x3, EOS_ALL, FOREVER) == 0x3 ? "all " : "? "); }

HANDLER(pulses) {
    eos_set_event(&event, 0x1);
    eos_clear_event(&event, 0x3);
}

TASK(tester) {
    spawn(wants_all, NULL, 5);
    spawn(wants_any, NULL, 10);
    spawn(wants_any, NULL, 10);
    eos_set_event(&event, 0x4);
    CHECK_NOTES("");
    eos_set_event(&event, 0x2);
    CHECK_NOTES("any any ");
    RAISE(5);
    CHECK_NOTES("all ");
    pass();
}

void eos_user_main(void) {
    eos_init_event(&event);
    eos_set_interrupt_handler(5, pulses, NULL);
    spawn(tester, NULL, 20);
}
