/* What gcc calls for floating-point operations that the x87 lacks.
 * This is C because Rust has neither long double nor complex numbers. */

typedef long double wide;
typedef _Complex long double complex;

static int is_infinite(wide real, wide imaginary) {
    return __builtin_isinf(real) || __builtin_isinf(imaginary);
}

/* Of an infinite number only the direction counts. Any other loses its NaNs. */
static void simplify(wide *real, wide *imaginary) {
    int infinite = is_infinite(*real, *imaginary);
    wide *parts[] = {real, imaginary};
    for (int i = 0; i < 2; i++) {
        wide part = *parts[i];
        if (infinite || part != part) *parts[i] = __builtin_copysignl(__builtin_isinf(part) != 0, part);
    }
}

static complex scaled(wide factor, wide real, wide imaginary) {
    return __builtin_complex(factor * real, factor * imaginary);
}

/* (a + bi)(c + di). C wants an infinite result where the plain formula loses one to NaNs. */
complex __mulxc3(wide a, wide b, wide c, wide d) {
    wide real = a * c - b * d, imaginary = a * d + b * c;
    if (real == real || imaginary == imaginary || !(is_infinite(a, b) || is_infinite(c, d)))
        return __builtin_complex(real, imaginary);
    simplify(&a, &b);
    simplify(&c, &d);
    return scaled(__builtin_infl(), a * c - b * d, a * d + b * c);
}

/* (a + bi) / (c + di), by Smith's method, which squares nothing and so seldom overflows. */
complex __divxc3(wide a, wide b, wide c, wide d) {
    if (c == 0 && d == 0) return scaled(__builtin_copysignl(__builtin_infl(), c), a, b);
    if (is_infinite(a, b) != is_infinite(c, d)) {
        wide size = is_infinite(a, b) ? __builtin_infl() : 0;
        if (size) simplify(&a, &b);
        else simplify(&c, &d);
        return scaled(size, a * c + b * d, b * c - a * d);
    }
    if (__builtin_fabsl(c) < __builtin_fabsl(d)) {
        wide ratio = c / d, divisor = c * ratio + d;
        return __builtin_complex((a * ratio + b) / divisor, (b * ratio - a) / divisor);
    }
    wide ratio = d / c, divisor = d * ratio + c;
    return __builtin_complex((b * ratio + a) / divisor, (b - a * ratio) / divisor);
}

wide __powixf2(wide base, int exponent) {
    wide power = 1;
    for (int rest = exponent; rest != 0; rest /= 2, base *= base)
        if (rest % 2 != 0) power *= base;
    return exponent < 0 ? 1 / power : power;
}

/* Rust's runtime has these two as well, but returns their results in integer registers. */
float __powisf2(float base, int exponent) { return __powixf2(base, exponent); }
double __powidf2(double base, int exponent) { return __powixf2(base, exponent); }

_Complex float __mulsc3(float a, float b, float c, float d) { return __mulxc3(a, b, c, d); }
_Complex float __divsc3(float a, float b, float c, float d) { return __divxc3(a, b, c, d); }
_Complex double __muldc3(double a, double b, double c, double d) { return __mulxc3(a, b, c, d); }
_Complex double __divdc3(double a, double b, double c, double d) { return __divxc3(a, b, c, d); }
