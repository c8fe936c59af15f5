#ifndef _EOS_MATH_H
#define _EOS_MATH_H

typedef long double float_t, double_t;

#define HUGE_VAL __builtin_huge_val()
#define HUGE_VALF __builtin_huge_valf()
#define HUGE_VALL __builtin_huge_vall()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")

#define M_E 2.71828182845904523536
#define M_LOG2E 1.44269504088896340736
#define M_LOG10E 0.43429448190325182765
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.78539816339744830962
#define M_1_PI 0.31830988618379067154
#define M_2_PI 0.63661977236758134308
#define M_2_SQRTPI 1.12837916709551257390
#define M_SQRT2 1.41421356237309504880
#define M_SQRT1_2 0.70710678118654752440

#define MATH_ERRNO 1
#define MATH_ERREXCEPT 2
#define math_errhandling MATH_ERRNO

#define FP_ILOGB0 (-__INT_MAX__ - 1)
#define FP_ILOGBNAN FP_ILOGB0

#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)

#define isfinite(x) __builtin_isfinite(x)
#define isinf(x) __builtin_isinf_sign(x)
#define isnan(x) __builtin_isnan(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define islessgreater(x, y) __builtin_islessgreater(x, y)
#define isunordered(x, y) __builtin_isunordered(x, y)

/* Each symbol begins with _eos_math_, so that a call without this header is refused, and does not go wrong.
 * The long double forms have the range and precision of double. */
#define _EOS_1(name, symbol)                                                                       \
    double name(double) __asm__("_eos_math_" #symbol);                                             \
    float name##f(float) __asm__("_eos_math_" #symbol "f");                                        \
    static __inline__ long double name##l(long double _x) { return name(_x); }
#define _EOS_2(name)                                                                               \
    double name(double, double) __asm__("_eos_math_" #name);                                       \
    float name##f(float, float) __asm__("_eos_math_" #name "f");                                   \
    static __inline__ long double name##l(long double _x, long double _y) { return name(_x, _y); }
#define _EOS_WITH(name, symbol, other)                                                             \
    double name(double, other) __asm__("_eos_math_" #symbol);                                      \
    float name##f(float, other) __asm__("_eos_math_" #symbol "f");                                 \
    static __inline__ long double name##l(long double _x, other _y) { return name(_x, _y); }
#define _EOS_TO(result, name)                                                                      \
    result name(double) __asm__("_eos_math_" #name);                                               \
    result name##f(float) __asm__("_eos_math_" #name "f");                                         \
    static __inline__ result name##l(long double _x) { return name(_x); }

_EOS_1(sin, sin) _EOS_1(cos, cos) _EOS_1(tan, tan)
_EOS_1(asin, asin) _EOS_1(acos, acos) _EOS_1(atan, atan) _EOS_2(atan2)
_EOS_1(sinh, sinh) _EOS_1(cosh, cosh) _EOS_1(tanh, tanh)
_EOS_1(asinh, asinh) _EOS_1(acosh, acosh) _EOS_1(atanh, atanh)
_EOS_1(exp, exp) _EOS_1(exp2, exp2) _EOS_1(expm1, expm1)
_EOS_1(log, log) _EOS_1(log2, log2) _EOS_1(log10, log10) _EOS_1(log1p, log1p)
_EOS_1(sqrt, sqrt) _EOS_1(cbrt, cbrt) _EOS_2(pow) _EOS_2(hypot)
_EOS_1(erf, erf) _EOS_1(erfc, erfc) _EOS_1(lgamma, lgamma) _EOS_1(tgamma, tgamma)
_EOS_1(ceil, ceil) _EOS_1(floor, floor) _EOS_1(trunc, trunc) _EOS_1(round, round)
_EOS_1(rint, rint) _EOS_1(nearbyint, rint)
_EOS_TO(long, lround) _EOS_TO(long long, llround) _EOS_TO(long, lrint) _EOS_TO(long long, llrint)
_EOS_1(fabs, fabs) _EOS_2(copysign) _EOS_2(fdim) _EOS_2(fmax) _EOS_2(fmin)
_EOS_2(fmod) _EOS_2(remainder) _EOS_2(nextafter)
_EOS_1(logb, logb) _EOS_TO(int, ilogb) _EOS_WITH(frexp, frexp, int *)
_EOS_WITH(ldexp, ldexp, int) _EOS_WITH(scalbn, ldexp, int) _EOS_WITH(scalbln, ldexp, long)

#undef _EOS_1
#undef _EOS_2
#undef _EOS_WITH
#undef _EOS_TO

double fma(double, double, double) __asm__("_eos_math_fma");
float fmaf(float, float, float) __asm__("_eos_math_fmaf");
double modf(double, double *) __asm__("_eos_math_modf");
float modff(float, float *) __asm__("_eos_math_modff");
double remquo(double, double, int *) __asm__("_eos_math_remquo");
float remquof(float, float, int *) __asm__("_eos_math_remquof");
double nan(const char *) __asm__("_eos_math_nan");
float nanf(const char *) __asm__("_eos_math_nanf");
void sincos(double, double *, double *) __asm__("_eos_math_sincos");
void sincosf(float, float *, float *) __asm__("_eos_math_sincosf");

#endif
