/* The last digits are left out, since the functions need not round alike. */
// like: glibc
#define _GNU_SOURCE
#include <errno.h>
#include <math.h>
#include <stdio.h>

static volatile double values[] = {0, -0.0, 0.3, -0.5, 1, -1, 2.5, -3.75, 21, 1e30, INFINITY, -INFINITY, NAN};
#define EACH(x) for (volatile double *x = values; x < values + 13; x++)

/* C leaves the sign of a NaN open, and whether an underflow sets errno. */
static void show(int digits, double result) {
    printf(" %.*g/%d", digits, isnan(result) ? NAN : result, result == 0 ? 0 : errno);
    errno = 0;
}

#define ALL_TYPES(name, ...) \
    (show(12, name(__VA_ARGS__)), show(4, name##f(__VA_ARGS__)), printf(" %d", isnan(name##l(__VA_ARGS__)) != 0), errno = 0)
#define ONE(name) printf("\n" #name); EACH(x) ALL_TYPES(name, *x);
#define TWO(name) EACH(x) { printf("\n" #name " %g", *x); EACH(y) ALL_TYPES(name, *x, *y); }
#define WITH(name, other) printf("\n" #name); EACH(x) ALL_TYPES(name, *x, other);
#define TO_INTEGER(name) \
    printf("\n" #name); EACH(x) if (fabs(*x) < 99) printf(" %d %d %d", (int)name(*x), (int)name##f(*x), (int)name##l(*x));

void eos_user_main(void) {
    ONE(sin) ONE(cos) ONE(tan) ONE(asin) ONE(acos) ONE(atan) TWO(atan2)
    ONE(sinh) ONE(cosh) ONE(tanh) ONE(asinh) ONE(acosh) ONE(atanh)
    ONE(exp) ONE(exp2) ONE(expm1) ONE(log) ONE(log2) ONE(log10) ONE(log1p) ONE(logb)
    ONE(sqrt) ONE(cbrt) TWO(pow) TWO(hypot) ONE(erf) ONE(erfc) ONE(lgamma) ONE(tgamma)
    ONE(ceil) ONE(floor) ONE(trunc) ONE(round) ONE(rint) ONE(nearbyint) ONE(fabs)
    TWO(copysign) TWO(fdim) TWO(fmod) TWO(remainder) WITH(fmax, 0.5) WITH(fmin, 0.5)
    WITH(ldexp, 40) WITH(scalbn, -3) WITH(scalbln, 2)
    TO_INTEGER(lround) TO_INTEGER(llround) TO_INTEGER(lrint) TO_INTEGER(llrint) TO_INTEGER(ilogb)

    EACH(x) {
        printf("\n%d %d %d %d", fpclassify(*x), isfinite(*x), isinf(*x), isnormal(*x));
        printf(" %d %d %d", !!signbit(*x), isgreater(*x, 1.0), isgreaterequal(*x, 1.0));
        printf(" %d %d %d %d", isless(*x, 1.0), islessequal(*x, 1.0), islessgreater(*x, 1.0), isunordered(*x, 1.0));
        if (!(fabs(*x) < 99)) continue;
        int exponent, bits;
        double a, b;
        float c, d;
        errno = 0;
        ALL_TYPES(frexp, *x, &exponent);
        show(12, modf(*x, &a)), show(4, modff(*x, &c));
        show(12, remquo(*x, 4, &bits)), show(4, remquof(*x, 4, &bits));
        printf(" %d %g %g %d", exponent, a, c, bits);
        sincos(*x, &a, &b), sincosf(*x, &c, &d);
        printf(" %.12g %.12g %.4g %.4g", a, b, c, d);
        printf(" %.17g %.9g %.17g %.9g", nextafter(*x, 1), nextafterf(*x, 1), fma(*x, *x, -0.09), fmaf(*x, *x, -0.09f));
    }
    double sine, cosine;
    errno = 0, sincos(values[10], &sine, &cosine), show(1, sine);
    printf("\n%g %g %g %g %Lg\n", nan(""), nanf(""), HUGE_VAL, HUGE_VALF, powl(2, 0.5));
    double constants[] = {M_E, M_LOG2E, M_LOG10E, M_LN2, M_LN10, M_PI, M_PI_2, M_PI_4, M_1_PI, M_2_PI, M_2_SQRTPI, M_SQRT2, M_SQRT1_2};
    for (int i = 0; i < 13; i++) printf("%.17g\n", constants[i]);
}
