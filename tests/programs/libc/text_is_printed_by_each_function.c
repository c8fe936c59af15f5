// like: glibc
#include <stdio.h>

void eos_user_main(void) {
    printf("%d\n", printf("%5s|%-4d|%.2f\n", "ab", -3, 2.675));
    printf("%d\n", fprintf(stderr, "%s\n", "to stderr"));
    printf("%d\n", puts("a line") >= 0 && fputs("no end", stdout) >= 0);
    printf("%d\n", putchar(0x1E9));
    printf("%d\n", fputc(-1, stderr));
    printf("%d %d\n", fflush(stdout), fflush(NULL));
}
