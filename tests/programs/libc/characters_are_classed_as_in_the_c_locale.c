// like: glibc
#include <ctype.h>
#include <stdio.h>

void eos_user_main(void) {
    int (*tests[])(int) = {isalnum, isalpha, isascii, isblank, iscntrl, isdigit, isgraph,
                           islower, isprint, ispunct, isspace, isupper, isxdigit};
    for (int c = EOF; c < 256; c++) {
        int classes = 0;
        for (int i = 0; i < 13; i++) classes |= !!tests[i](c) << i;
        printf("%d %x %d %d %d\n", c, classes, tolower(c), toupper(c), toascii(c));
    }
}
