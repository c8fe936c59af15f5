#include "../check.h"
#include <limits.h>
#include <stdint.h>
#include <stdio.h>

#define CHECK_FORMAT(expected, ...) \
    do { CHECK_EQUAL(sprintf(notes, __VA_ARGS__), sizeof expected - 1); CHECK_NOTES(expected); } while (0)

void eos_user_main(void) {
    CHECK_FORMAT("-2147483648 4294967295 ff 0XFF 017", "%d %u %x %#X %#o", INT_MIN, UINT_MAX, 255, 255, 15);
    CHECK_FORMAT("[   42] [42   ] [000042] [+42] [ 042]", "[%5d] [%-5d] [%06lu] [%+d] [%4.3d]", 42, 42, 42ul, 42, 42);
    CHECK_FORMAT("1 -9223372036854775808 2 255 3", "%d %lld %d %hhu %zu", 1, (long long)INT64_MIN, 2, -1, (size_t)3);
    CHECK_FORMAT("x % ab [  abc] 0x1234", "%c %% %.*s [%*s] %p", 'x', 2, "abc", 5, "abc", (void *)0x1234);
    CHECK_FORMAT("3.141593 -0.50 2 0.100000001", "%f %.2f %.0f %.9f", 3.14159265, -0.5, 2.5, 0.1f);
    CHECK_FORMAT("1.234500e+03 0.0001 1e-05 1E+06", "%e %g %g %G", 1234.5, 0.0001, 0.00001, 1e6);
    CHECK_FORMAT("inf -inf nan", "%f %f %f", __builtin_inf(), -__builtin_inf(), __builtin_nan(""));
    CHECK_FORMAT("1 1.500000 2 0.25 3", "%d %Lf %d %.2lf %d", 1, 1.5L, 2, 0.25, 3);
    pass();
}
