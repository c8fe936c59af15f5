//! `<math.h>`, from `libm`, which does not set `errno` itself.

use core::ffi::{c_char, c_int, c_long};

use super::errno::{self, EDOM, ERANGE};
use super::x87::returning_floats;

/// Sets `errno` if the result is a NaN or an infinity that no argument accounts for.
fn checked<F: Copy + Into<f64>>(result: F, arguments: &[F]) -> F {
    let any = |test: fn(f64) -> bool| arguments.iter().any(|&it| test(it.into()));
    if result.into().is_nan() && !any(f64::is_nan) {
        errno::set(EDOM);
    } else if result.into().is_infinite() && !any(f64::is_infinite) {
        errno::set(ERANGE);
    }
    result
}

/// Functions whose arguments and result are all of one type.
macro_rules! plain {
    ($arguments:tt: $($double:ident $float:ident),*) => {$(
        plain!($double $arguments f64);
        plain!($float $arguments f32);
    )*};
    ($name:ident ($($argument:ident),*) $type:ty) => {
        returning_floats! {
            fn $name($($argument: $type),*) -> $type {
                checked(libm::$name($($argument),*), &[$($argument),*])
            }
        }
    };
}

plain!((x):
    acos acosf, acosh acoshf, asin asinf, asinh asinhf, atan atanf, atanh atanhf, cbrt cbrtf,
    ceil ceilf, cos cosf, cosh coshf, erf erff, erfc erfcf, exp expf, exp2 exp2f, expm1 expm1f,
    fabs fabsf, floor floorf, lgamma lgammaf, log logf, log10 log10f, log1p log1pf,
    log2 log2f, rint rintf, round roundf, sin sinf, sinh sinhf, sqrt sqrtf, tan tanf, tanh tanhf,
    tgamma tgammaf, trunc truncf
);
plain!((x, y):
    atan2 atan2f, copysign copysignf, fdim fdimf, fmax fmaxf, fmin fminf, fmod fmodf, hypot hypotf,
    nextafter nextafterf, pow powf, remainder remainderf
);
plain!((x, y, z): fma fmaf);

/// Stores the second of two results, and returns the first.
fn split<F, T>((result, other): (F, T), place: &mut T) -> F {
    *place = other;
    result
}

returning_floats! {
    fn frexp(x: f64, exponent: &mut c_int) -> f64 { split(libm::frexp(x), exponent) }
    fn frexpf(x: f32, exponent: &mut c_int) -> f32 { split(libm::frexpf(x), exponent) }
    fn modf(x: f64, whole: &mut f64) -> f64 { split(libm::modf(x), whole) }
    fn modff(x: f32, whole: &mut f32) -> f32 { split(libm::modff(x), whole) }
    fn remquo(x: f64, y: f64, bits: &mut c_int) -> f64 { checked(split(libm::remquo(x, y), bits), &[x, y]) }
    fn remquof(x: f32, y: f32, bits: &mut c_int) -> f32 { checked(split(libm::remquof(x, y), bits), &[x, y]) }
    fn ldexp(x: f64, exponent: c_int) -> f64 { checked(libm::ldexp(x, exponent), &[x]) }
    fn ldexpf(x: f32, exponent: c_int) -> f32 { checked(libm::ldexpf(x, exponent), &[x]) }
    fn logb(x: f64) -> f64 { exponent_of(x) }
    fn logbf(x: f32) -> f32 { exponent_of(x.into()) as f32 }
    fn nan(_payload: *const c_char) -> f64 { f64::NAN }
    fn nanf(_payload: *const c_char) -> f32 { f32::NAN }
}

fn exponent_of(x: f64) -> f64 {
    match x {
        0.0 => f64::NEG_INFINITY,
        _ if x.is_finite() => libm::ilogb(x).into(),
        _ => x.abs(),
    }
}

/// Functions that return no float. Their symbols are like the others', since they too need the header.
macro_rules! others {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty = $value:expr;)*) => {$(
        #[unsafe(export_name = concat!("_eos_math_", stringify!($name)))]
        extern "C" fn $name($($argument: $type),*) -> $result {
            $value
        }
    )*};
}

others! {
    ilogb(x: f64) -> c_int = libm::ilogb(x);
    ilogbf(x: f32) -> c_int = libm::ilogbf(x);
    lrint(x: f64) -> c_long = libm::rint(x) as c_long;
    lrintf(x: f32) -> c_long = libm::rintf(x) as c_long;
    llrint(x: f64) -> i64 = libm::rint(x) as i64;
    llrintf(x: f32) -> i64 = libm::rintf(x) as i64;
    lround(x: f64) -> c_long = libm::round(x) as c_long;
    lroundf(x: f32) -> c_long = libm::roundf(x) as c_long;
    llround(x: f64) -> i64 = libm::round(x) as i64;
    llroundf(x: f32) -> i64 = libm::roundf(x) as i64;
    sincos(x: f64, sine: &mut f64, cosine: &mut f64) -> () = *sine = checked(split(libm::sincos(x), cosine), &[x]);
    sincosf(x: f32, sine: &mut f32, cosine: &mut f32) -> () = *sine = checked(split(libm::sincosf(x), cosine), &[x]);
}
