#include "../check.h"

void eos_user_main(void) {
    CHECK_EQUAL(memcpy(notes, "0123456789abcdefghijklmnopqrstuv", 33), notes);
    CHECK_EQUAL(memmove(notes + 3, notes, 26), notes + 3);
    CHECK(strcmp(notes, "0120123456789abcdefghijklmnoptuv") == 0);
    memmove(notes + 1, notes + 6, 23);
    CHECK(strcmp(notes, "03456789abcdefghijklmnoplmnoptuv") == 0);
    CHECK_EQUAL(memset(notes + 1, 0x100 + '-', 29), notes + 1);
    CHECK_NOTES("0-----------------------------uv");

    CHECK(memcmp("a\0b", "a\0c", 3) < 0 && memcmp("a\0b", "a\0c", 2) == 0 && memcmp("\xFF", "a", 1) > 0);
    const char *bytes = "a\0\xE9z";
    CHECK_EQUAL(memchr(bytes, 0xE9, 4), bytes + 2);
    CHECK_EQUAL(memchr(bytes, 'z', 3), NULL);
    pass();
}
