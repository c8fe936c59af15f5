#include "../check.h"
#include <stdio.h>

void eos_user_main(void) {
    for (volatile unsigned size = 0; size < 10; size++) {
        char buffer[] = "##########";
        unsigned kept = size > 6 ? 6 : size - 1;
        CHECK_EQUAL(snprintf(buffer, size, "%s%d", "abc", 123), 6);
        if (size > 0) CHECK(memcmp(buffer, "abc123", kept) == 0 && buffer[kept] == 0);
        CHECK_EQUAL(buffer[kept + 1], '#');
    }
    CHECK_EQUAL(snprintf(NULL, 0, "%1000d", 1), 1000);
    pass();
}
