// like: glibc
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static const char *texts[] = {
    "", " ", "-", "+-1", " \t\v+12z", "0", "-0", "0x", "0X1f", "0xg", "089", "-0x10", "1 2", "zZ", "\xB1",
    "9223372036854775807", "9223372036854775808", "-9223372036854775808", "-9223372036854775809",
    "18446744073709551615", "18446744073709551616", "-18446744073709551615", "-18446744073709551616",
    "000000000000000000000000000000000000000001", "999999999999999999999999999999999999999999999!",
};

#define SHOW(function)                                                  \
    do {                                                                \
        char *end;                                                      \
        errno = 0;                                                      \
        uint64_t value = function(text, &end, base);                    \
        printf(" %" PRIx64 ",%d,%d", value, (int)(end - text), errno);  \
    } while (0)

#define SHOW_DIVISION(result) printf("%d %d\n", (int)(result).quot, (int)(result).rem)

void eos_user_main(void) {
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        const char *text = texts[i];
        for (int base = 0; base <= 36; base += base < 10 ? 2 : base == 10 ? 6 : 20) {
            printf("'%s' in %d:", text, base);
            SHOW(strtoll);
            SHOW(strtoull);
            SHOW(strtoimax);
            SHOW(strtoumax);
            puts("");
        }
    }
    errno = 0;
    printf("%lld", strtoll("1", NULL, 37));
    printf(" %d %ld %lld\n", errno == EINVAL, atol(" -70000x"), atoll("-5000000000"));
    printf("%ld %lld %" PRIdMAX "\n", labs(-3), llabs(-5000000000), imaxabs(-5000000000));
    SHOW_DIVISION(div(-7, 2));
    SHOW_DIVISION(ldiv(7, -2));
    SHOW_DIVISION(lldiv(-50000000007, 10000000000));
    SHOW_DIVISION(imaxdiv(50000000007, 10000000000));

/* The compiler checks each format against its type. */
#define ROUND_TRIP(NAME, name)                                                                     \
    do {                                                                                           \
        int##name##_t d = 0, i = 0;                                                                \
        uint##name##_t o = 0, u = 0, x = 0;                                                        \
        sscanf("-9 0x11 17 200 fe", "%" SCNd##NAME "%" SCNi##NAME "%" SCNo##NAME "%" SCNu##NAME "%" SCNx##NAME, \
               &d, &i, &o, &u, &x);                                                                \
        printf("%" PRId##NAME " %" PRIi##NAME " %" PRIo##NAME " %" PRIu##NAME " %" PRIx##NAME " %" PRIX##NAME "\n", \
               d, i, o, u, x, x);                                                                  \
    } while (0)
#define OF_SIZE(n) ROUND_TRIP(n, n); ROUND_TRIP(LEAST##n, _least##n); ROUND_TRIP(FAST##n, _fast##n)
    OF_SIZE(8); OF_SIZE(16); OF_SIZE(32); OF_SIZE(64);
    ROUND_TRIP(MAX, max);
    ROUND_TRIP(PTR, ptr);
}
