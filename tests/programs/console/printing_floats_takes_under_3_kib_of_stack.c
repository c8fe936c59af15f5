// flags: --ticks 0
#include "../check.h"
#include <float.h>
#include <stdio.h>

static eos_tcb_t task;
static char stack[16384];

TASK(prints) {
    static const double values[] = {DBL_MAX, DBL_MIN, DBL_TRUE_MIN, 0.1, 1e23, 2.5};
    static char buffer[100];
    for (int i = 0; i < 6; i++) {
        double value = values[i];
        PRINT("%f %.400f %.40e %g %#.30g %a %Lf\n", value, value, value, value, value, value, (long double)value);
        snprintf(buffer, sizeof buffer, "%.20e", value);
    }
}

TASK(tester) {
    /* The lowest bytes are the kernel's. */
    unsigned untouched = 16;
    while (stack[untouched] == 0) untouched++;
    CHECK(sizeof stack - untouched < 3072);
    pass();
}

void eos_user_main(void) {
    eos_create_task(&task, stack, sizeof stack, prints, NULL, 10);
    spawn(tester, NULL, 20);
}
