/* Each release that has come is one overrun, that of this very tick included, across the wrap. */
// flags: --start 0xFFFFFFF8
#include "../check.h"

TASK(periodic) {
    unsigned start = now();
    eos_tcb_t *self = eos_get_current_task();
    eos_set_period(self, 4);
    eos_sleep(12);
    for (unsigned overruns = 1; overruns <= 3; overruns++) {
        eos_sleep(0);
        CHECK_EQUAL(now() - start, 12);
        CHECK_EQUAL(eos_get_overruns(self), overruns);
    }
    eos_sleep(0);
    CHECK_EQUAL(now() - start, 16);
    CHECK_EQUAL(eos_get_overruns(self), 3);
    pass();
}

void eos_user_main(void) {
    spawn(periodic, NULL, 10);
}
