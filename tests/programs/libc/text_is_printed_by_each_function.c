// like: glibc
#include <stdio.h>
#include <unistd.h>

void eos_user_main(void) {
    printf("%d\n", printf("%5s|%-4d|%.2f\n", "ab", -3, 2.675));
    printf("%d\n", fprintf(stderr, "%s\n", "to stderr"));
    printf("%d\n", puts("a line") >= 0 && fputs("no end", stdout) >= 0);
    printf("%d\n", putchar(0x1E9));
    printf("%d\n", fputc(-1, stderr));
    printf("%d %d\n", fflush(stdout), fflush(NULL));
    printf("%d\n", putc('c', stdout));
    printf("%zu %zu\n", fwrite("ab\0def", 2, 3, stdout), fwrite("", 0, 3, stdout));
    printf("%d\n", (int)write(STDOUT_FILENO, "raw", 3));
    printf("%d %d %d\n", fileno(stdin), fileno(stdout), fileno(stderr));
    setlinebuf(stdout);
    setbuf(stdout, NULL);
    printf("%d %d\n", setvbuf(stdout, NULL, _IONBF, 0), setvbuf(stdout, NULL, 99, 0) != 0);
}
