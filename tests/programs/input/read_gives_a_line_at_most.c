// input: one\ntwo\n
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "../check.h"

void eos_user_main(void) {
    char text[16] = "";
    CHECK_EQUAL(read(STDIN_FILENO, text, sizeof text), 4);
    CHECK_EQUAL(read(STDIN_FILENO, text + 4, 2), 2);
    CHECK_EQUAL(read(STDIN_FILENO, text + 6, 9), 2);
    CHECK(strcmp(text, "one\ntwo\n") == 0);
    CHECK_EQUAL(read(STDIN_FILENO, text, sizeof text), 0);
    CHECK(!feof(stdin));
    CHECK(read(7, text, sizeof text) == -1 && errno == EBADF);
    pass();
}
