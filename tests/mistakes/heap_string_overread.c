/* Right outcome: `eos run --check=1` reports an overrun: %s reads past a 4-byte heap block that has no terminator. */
#include <core/eos.h>
#include <stdlib.h>

static eos_tcb_t painter;
static char painter_stack[8192];

static void paint(void *unused) {
    (void)unused;
    char *bar = malloc(4);
    for (int cell = 0; cell < 4; cell++) bar[cell] = '#';
    PRINT("[%s]\n", bar);
}

void eos_user_main(void) { eos_create_task(&painter, painter_stack, sizeof painter_stack, paint, NULL, 5); }
