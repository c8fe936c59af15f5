#include "../check.h"

static eos_event_t event;

TASK(waits) {
    CHECK_EQUAL(eos_wait_event(&event, 0x1, EOS_ANY | EOS_CLEAR, FOREVER), 0x1);
    CHECK_EQUAL(eos_wait_event(&event, ~0u, EOS_ANY, NO_WAIT), 0x3);
    pass();
}

TASK(sets_twice) {
    eos_sleep(1);
    eos_set_event(&event, 0x3);
    eos_set_event(&event, 0x1);
}

void eos_user_main(void) {
    eos_init_event(&event);
    spawn(waits, NULL, 20);
    spawn(sets_twice, NULL, 10);
}
