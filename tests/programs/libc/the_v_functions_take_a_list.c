// prints: 1 2.5\n1 2.5\npassed
#include "../check.h"
#include <stdarg.h>
#include <stdio.h>

static void format_four_ways(const char *format, ...) {
    va_list lists[4];
    va_start(lists[0], format);
    for (int i = 1; i < 4; i++) va_copy(lists[i], lists[0]);
    CHECK_EQUAL(vprintf(format, lists[0]), 6);
    CHECK_EQUAL(vfprintf(stderr, format, lists[1]), 6);
    CHECK_EQUAL(vsprintf(notes, format, lists[2]), 6);
    CHECK_NOTES("1 2.5\n");
    CHECK_EQUAL(vsnprintf(notes, 4, format, lists[3]), 6);
    CHECK_NOTES("1 2");
    for (int i = 0; i < 4; i++) va_end(lists[i]);
}

void eos_user_main(void) {
    format_four_ways("%d %g\n", 1, 2.5);
    pass();
}
