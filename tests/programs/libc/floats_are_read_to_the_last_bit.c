// like: glibc
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

static const char *texts[] = {
    "", ".", "-.e1", " +1.5x", "-0", "1.", ".5", "1.2.3", "1e", "1e+", "1E-2e", "0.1", "1e23", "00012",
    "9007199254740993", "9007199254740993.0000000000000000000000000000000000001", "16777217.000000001",
    "1.7976931348623158e308", "1.7976931348623159e308", "3.5e38", "2.2250738585072014e-308", "5e-324",
    "2e-324", "1e-45", "0e999999999999", "1e999999999999", "-1e-999999999999",
    "in", "inf", "-INFINITY", "infinit", "na", "nan", "-NaN()", "nan(", "nan(x_y)z",
    "0x", "0x.", "0xp1", "0x1p", "0x.8", "-0X1.8P+1", "0x0p99", "0x1.00000000000008p0", "0x1.00000000000018p0",
    "0x1.000000000000080000000001p0", "0x1.000001p0", "0x123456789abcdef012345", "0x1.fffffffffffff8p1023",
    "0x1.8p-1074", "0x1p-1075", "0x1.1p-1075", "0x1p99999999999", "0x1p-99999999999",
};

static void show(const char *text) {
    union { double value; unsigned long long bits; } wide;
    union { float value; unsigned bits; } narrow;
    char *end;
    errno = 0;
    wide.value = strtod(text, &end);
    printf("'%s': %llx %d %d", text, wide.bits, (int)(end - text), errno);
    errno = 0;
    narrow.value = strtof(text, &end);
    printf(" %x %d %d\n", narrow.bits, (int)(end - text), errno);
}

void eos_user_main(void) {
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) show(texts[i]);
    unsigned seed = 1;
    for (int i = 0; i < 300; i++) {
        char text[64];
        int whole = rand_r(&seed), part = rand_r(&seed), exponent = rand_r(&seed) % 660 - 340;
        sprintf(text, i % 2 ? "%d.%de%d" : "0x%x.%xp%d", whole, part, exponent);
        show(text);
    }
    printf("%g %Lg\n", atof(" 2.5e3x"), strtold("-0.25", NULL));
}
