/* Output with no newline appears too, and so does any byte. */
// prints: one two|three\nfour\nfive|six|7|한글|�|end
// never: --
// never: [
#include "../check.h"
#include <stdio.h>

void eos_user_main(void) {
    CHECK_EQUAL(printf("one %s", "two"), 7);
    eos_printf("|%s\n", "three");
    CHECK(puts("four") >= 0);
    CHECK(fputs("five", stdout) >= 0);
    CHECK_EQUAL(putchar('|'), '|');
    CHECK_EQUAL(fprintf(stderr, "%s|", "six"), 4);
    CHECK_EQUAL(fputc('7', stderr), '7');
    CHECK_EQUAL(fflush(stdout), 0);
    printf("|한글|");
    CHECK_EQUAL(putchar(-1), 0xFF);
    printf("|end");
    eos_exit(0);
}
