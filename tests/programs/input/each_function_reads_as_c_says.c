// like: glibc
// input: abc\na line that is too long\n 12 -3.5 word,7\n8 9 10\nraw bytes
// input: first:second\n\nthe last has no end
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static int through_a_list(FILE *stream, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int count = stream ? vfscanf(stream, format, arguments) : vscanf(format, arguments);
    va_end(arguments);
    return count;
}

#define SHOW(call) printf("%s = %d\n", #call, (int)(call))

void eos_user_main(void) {
    char text[16] = "", *line = NULL;
    size_t size = 0;
    int numbers[5];
    double real;

    SHOW(getchar());
    SHOW(ungetc(0xE9, stdin));
    SHOW(getc(stdin));
    SHOW(ungetc(EOF, stdin));
    SHOW(fgetc(stdin));
    SHOW(fgets(text, 1, stdin) == text);
    for (int i = 0; i < 3; i++) printf("[%s]\n", fgets(text, sizeof text, stdin));

    SHOW(scanf("%d%lf %15[a-z]", &numbers[0], &real, text));
    SHOW(scanf("%d", &numbers[1]));
    SHOW(fscanf(stdin, ",%d", &numbers[1]));
    SHOW(through_a_list(NULL, "%d", &numbers[2]));
    SHOW(through_a_list(stdin, "%d%d ", &numbers[3], &numbers[4]));
    printf("%g %s %d %d %d %d %d\n", real, text, numbers[0], numbers[1], numbers[2], numbers[3], numbers[4]);

    SHOW(fread(text, 3, 3, stdin));
    printf("%.9s\n", text);
    SHOW(getdelim(&line, &size, ':', stdin));
    do printf("[%s] %d\n", line, feof(stdin));
    while (getline(&line, &size, stdin) >= 0);

    SHOW(getchar());
    SHOW(scanf("%d", numbers));
    SHOW(fgets(text, sizeof text, stdin) == NULL);
    SHOW(fread(text, 1, 1, stdin));
    SHOW(ferror(stdin));
    clearerr(stdin);
    SHOW(feof(stdin));
    SHOW(fileno(stdin));
    SHOW(fgetc(stdout) == EOF && errno == EBADF);
}
