// Right outcome: a verdict at the default flags within seconds, which says that the runs were cut short.
#include <core/eos.h>

static eos_tcb_t background;
static char background_stack[8192];

static void burn(void *unused) {
    (void)unused;
    for (;;) {
    }
}

void eos_user_main(void) { eos_create_task(&background, background_stack, sizeof background_stack, burn, NULL, 40); }
