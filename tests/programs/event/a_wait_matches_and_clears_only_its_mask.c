#include "../check.h"

static eos_event_t event;

static unsigned flags(void) { return eos_wait_event(&event, ~0u, EOS_ANY, NO_WAIT); }

void eos_user_main(void) {
    memset(&event, 0xFF, sizeof event);
    eos_init_event(&event);
    CHECK_EQUAL(flags(), 0);
    eos_set_event(&event, 0x3);
    CHECK_EQUAL(eos_wait_event(&event, 0x5, EOS_ALL | EOS_CLEAR, NO_WAIT), 0);
    CHECK_EQUAL(eos_wait_event(&event, 0x3, EOS_ALL, NO_WAIT), 0x3);
    CHECK_EQUAL(eos_wait_event(&event, 0x5, EOS_ANY | EOS_CLEAR, NO_WAIT), 0x1);
    CHECK_EQUAL(flags(), 0x2);
    eos_set_event(&event, 0x80000004);
    eos_clear_event(&event, 0x5);
    CHECK_EQUAL(eos_wait_event(&event, 0x80000002, EOS_ALL | EOS_CLEAR, FOREVER), 0x80000002);
    CHECK_EQUAL(flags(), 0);
    pass();
}
