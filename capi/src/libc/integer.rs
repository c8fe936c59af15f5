//! Integers: `strtol` and its kin, and arithmetic.

use core::ffi::{c_char, c_int, c_long, c_ulong};

use eos_core::base::call::Call;
use eos_system::report;

use super::errno::{self, EINVAL, ERANGE};
use super::helpers::{__ffsdi2, fitting};
use super::parse::{End, Integer, Source, Text};

/// The integer that a string begins with, or zero.
fn read(start: *const c_char, end: End, base: u32) -> Integer {
    let mut text = Text(start.cast());
    text.skip_spaces();
    let integer = match base {
        0 | 2..=36 => Integer::read(&mut text, base),
        _ => {
            errno::set(EINVAL);
            None
        }
    };
    if let Some(end) = end {
        *end = integer.as_ref().map_or(start, |it| text.0.wrapping_sub(it.ends_in_x.into()).cast());
    }
    integer.unwrap_or_default()
}

macro_rules! conversions {
    ($($name:ident: $kind:ident $type:ty,)*) => {$(
        export!($name);
        extern "C" fn $name(text: *const c_char, end: End, base: u32) -> $type {
            let value = read(text, end, base).$kind(<$type>::BITS);
            let (Ok(value) | Err(value)) = value.inspect_err(|_| errno::set(ERANGE));
            value as $type
        }
    )*};
}

conversions! {
    strtol: signed c_long,
    strtoll: signed i64,
    strtoimax: signed i64,
    strtoul: unsigned c_ulong,
    strtoull: unsigned u64,
    strtoumax: unsigned u64,
}

#[repr(C)]
struct Division<T> {
    quotient: T,
    remainder: T,
}

functions! {
    atoi(text: *const c_char) -> c_int = strtol(text, None, 10);
    atol(text: *const c_char) -> c_long = strtol(text, None, 10);
    atoll(text: *const c_char) -> i64 = strtoll(text, None, 10);

    labs(x: c_long) -> c_long = x.wrapping_abs();
    llabs(x: i64) -> i64 = x.wrapping_abs();
    imaxabs(x: i64) -> i64 = x.wrapping_abs();
    div(x: c_int, y: c_int) -> Division<c_int> = divide(x, y, call!(div));
    ldiv(x: c_long, y: c_long) -> Division<c_long> = divide(x, y, call!(ldiv));
    lldiv(x: i64, y: i64) -> Division<i64> = divide(x, y, call!(lldiv));
    imaxdiv(x: i64, y: i64) -> Division<i64> = divide(x, y, call!(imaxdiv));

    ffs(x: u32) -> u32 = __ffsdi2(x.into());
}

fn divide<T: Into<i64> + TryFrom<i64>>(x: T, y: T, call: Call) -> Division<T> {
    let (x, y) = (x.into(), y.into());
    if y == 0 {
        report::panic_in_c(format_args!("division by zero"), call);
    }
    let narrow = |value: Option<i64>| fitting(value.and_then(|it| it.try_into().ok()), call);
    Division { quotient: narrow(x.checked_div(y)), remainder: narrow(x.checked_rem(y)) }
}
