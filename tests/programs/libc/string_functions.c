#include "../check.h"
#include <stdlib.h>

void eos_user_main(void) {
    const char *text = "abcabc\xE9";
    CHECK(strlen("") == 0 && strlen(text) == 7 && strnlen(text, 3) == 3 && strnlen(text, 9) == 7);
    CHECK(strcmp("a", "a") == 0 && strcmp("a", "b") < 0 && strcmp("ab", "a") > 0 && strcmp("", "a") < 0);
    CHECK(strncmp("abc", "abd", 2) == 0 && strncmp("abc", "abd", 3) < 0 && strncmp("a", "a", 9) == 0);
    CHECK(strcmp("\xE9", "a") > 0);
    CHECK(strncmp("\xE9", "a", 1) > 0);
    volatile size_t most = -1;
    CHECK(strncmp("a", "b", most) < 0 && strncmp("b", "b", most) == 0 && strncmp("a", "b", 0) == 0);

    CHECK(strchr(text, 'b') == text + 1 && strrchr(text, 'b') == text + 4 && strchr(text, 'z') == NULL);
    CHECK(strchr(text, 0) == text + 7 && strrchr(text, 0) == text + 7 && strchr(text, 0xE9) == text + 6);
    CHECK(strstr(text, "ca") == text + 2 && strstr(text, "") == text && strstr(text, "cb") == NULL);
    CHECK(strstr(text, "c\xE9") == text + 5 && strstr(text, "\xE9z") == NULL);
    CHECK_EQUAL(strstr(text + 7, ""), text + 7);
    CHECK(strspn(text, "ba") == 2 && strspn(text, "") == 0 && strspn(text, "\xE9" "cba") == 7);
    CHECK(strcspn(text, "c") == 2 && strcspn(text, "") == 7 && strcspn(text, "\xE9") == 6);

    memset(notes, '#', 20);
    CHECK(strcpy(notes, "one") == notes && strcat(notes, " two") == notes && strncat(notes, " three", 3) == notes);
    CHECK_NOTES("one two th");
    CHECK(strncpy(notes, "ab", 4) == notes && memcmp(notes, "ab\0\0t", 5) == 0);
    CHECK(strncpy(notes, text, 4) == notes && memcmp(notes, "abcat", 5) == 0);

    char *copy = strdup(text);
    CHECK(copy != text && strcmp(copy, text) == 0);
    free(copy);
    pass();
}
