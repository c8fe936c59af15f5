// like: glibc
// cflags: -Os -Wall -Wextra -Werror -Wno-format-security
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char *formats[] = {
    "%d%n", "%i%n", "%u%n", "%o%n", "%x%n", "%3d%d", "%hhd%hd", "%lld%n", "%llu%jx", "%*d%d", "%d,%d", "%d ,%n", "%d%%%n",
    "%f%n", "%lf%n", "%4le%lg", "%*f%n", "%s%n", "%2s%s", "%c%c", " %c%n", "%3c%n", "%[a-c1]%n", "%[^,]%n", "%[]-]%n",
    "%2[^]x]%s", "%n", " %n", "a%n", "", "%*s%*s%n", "%y",
};

static const char *texts[] = {
    "", "  ", "12", " -12 34", "+7,8", "7 ,8", "5 %", "0x1F 017", "089", "-", "- 1", "abc,d", "123456789 70000", "]-a", "1.5e3x",
    "-.25 .5", "1e+", "inf nan", "infinity", "0x1.8p1", ".", "\xE9\n2",
};

static int through_a_list(const char *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int count = vsscanf(text, format, arguments);
    va_end(arguments);
    return count;
}

void eos_user_main(void) {
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        for (size_t j = 0; j < sizeof texts / sizeof *texts; j++) {
            unsigned long long places[2][2];
            memset(places, 0x11, sizeof places);
            int count = (j % 2 ? sscanf : through_a_list)(texts[j], formats[i], places[0], places[1]);
            printf("'%s' '%s': %d %llx %llx %llx\n", formats[i], texts[j], count, places[0][0], places[0][1], places[1][0]);
        }
    }
    long double wide;
    void *pointer;
    size_t size;
    long number;
    int count = sscanf("2.5 0x10 7 -8", "%Lf %p %zu %ld", &wide, &pointer, &size, &number);
    printf("%d %Lg %p %zu %ld\n", count, wide, pointer, size, number);
    count = sscanf("(nil) 7", "%p %ld", &pointer, &number);
    printf("%d %p %ld\n", count, pointer, number);
}
