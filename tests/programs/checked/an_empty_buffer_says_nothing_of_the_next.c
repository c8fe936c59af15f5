// flags: --check
#include <stdio.h>

#include "../check.h"

static volatile size_t none;

void eos_user_main(void) {
    static char text[64];
    /* As when a call is given the end of one array, and the next array begins there. */
    _eos_hint(text, 0), _eos_writes(text, none);
    sprintf(text, "%d", 7);
    pass();
}
