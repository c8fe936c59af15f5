#include "../check.h"
#include <limits.h>
#include <stdlib.h>

#define CHECK_READS(function, text, base, value, rest) \
    do { char *end; CHECK_EQUAL(function(text, &end, base), value); CHECK(strcmp(end, rest) == 0); } while (0)

void eos_user_main(void) {
    CHECK(abs(-5) == 5 && abs(5) == 5);
    CHECK(atoi("42") == 42 && atoi(" \t\n-7x") == -7 && atoi("+010") == 10 && atoi("x") == 0);
    CHECK_READS(strtol, " -123 4", 10, -123, " 4");
    CHECK_READS(strtol, "0x1Fg", 0, 31, "g");
    CHECK_READS(strtol, "0178", 0, 15, "8");
    CHECK_READS(strtol, "Zz!", 36, 1295, "!");
    CHECK_READS(strtol, " -x", 10, 0, " -x");
    CHECK_READS(strtol, "0xg", 16, 0, "xg");
    CHECK_READS(strtol, "-2147483648", 10, LONG_MIN, "");
    CHECK_READS(strtol, "2147483648", 10, LONG_MAX, "");
    CHECK_READS(strtol, "-99999999999!", 10, LONG_MIN, "!");
    CHECK_READS(strtoul, "0XFFFFFFFE", 16, 0xFFFFFFFE, "");
    CHECK_READS(strtoul, "99999999999", 10, ULONG_MAX, "");
    CHECK_READS(strtoul, "-2", 10, -2, "");
    CHECK_EQUAL(strtoul("101", NULL, 2), 5);
    pass();
}
