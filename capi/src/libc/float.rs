//! `strtod` and its kin. Rust's own parser rounds decimal numbers.

use core::ffi::c_char;
use core::ops::Neg;
use core::str::FromStr;
use core::{slice, str};

use super::errno::{self, ERANGE};
use super::parse::{End, Integer, Source, Text};
use super::x87::returning_floats;

/// `f32` or `f64`.
pub trait Float: Copy + Default + FromStr + Into<f64> + Neg<Output = Self> {
    const SMALLEST_NORMAL: f64;
    const DIGITS: i32;
    fn from_f64(value: f64) -> Self;
}

impl Float for f32 {
    const SMALLEST_NORMAL: f64 = Self::MIN_POSITIVE as f64;
    const DIGITS: i32 = Self::MANTISSA_DIGITS as i32;
    fn from_f64(value: f64) -> Self {
        value as Self
    }
}

impl Float for f64 {
    const SMALLEST_NORMAL: f64 = Self::MIN_POSITIVE;
    const DIGITS: i32 = Self::MANTISSA_DIGITS as i32;
    fn from_f64(value: f64) -> Self {
        value
    }
}

/// Takes bytes for as long as they can be the start of a number, and calls `whole` wherever they are one.
pub fn recognise<S: Source>(source: &mut S, mut whole: impl FnMut(&S)) {
    let word = |source: &mut S, word: &[u8]| word.iter().all(|&byte| source.skip(byte));
    source.sign();
    match source.peek().map(|byte| byte.to_ascii_lowercase()) {
        Some(b'i') => {
            for part in [&b"inf"[..], b"inity"] {
                if !word(source, part) {
                    return;
                }
                whole(source);
            }
        }
        Some(b'n') if word(source, b"nan") => {
            whole(source);
            if source.skip(b'(') {
                while source.digit(36).is_some() || source.skip(b'_') {}
                if source.skip(b')') {
                    whole(source);
                }
            }
        }
        Some(b'n') => {}
        _ => recognise_digits(source, whole),
    }
}

fn recognise_digits<S: Source>(source: &mut S, mut whole: impl FnMut(&S)) {
    let (mut base, mut has_digits, mut has_point) = (10, source.skip(b'0'), false);
    if has_digits {
        whole(source);
        if source.skip(b'x') {
            (base, has_digits) = (16, false);
        }
    }
    loop {
        if source.digit(base).is_some() {
            has_digits = true;
        } else if !has_point && source.skip(b'.') {
            has_point = true;
        } else {
            break;
        }
        if has_digits {
            whole(source);
        }
    }
    if has_digits && source.skip(if base == 16 { b'p' } else { b'e' }) {
        source.sign();
        while source.digit(10).is_some() {
            whole(source);
        }
    }
}

/// The value of a text that [`recognise`] has found whole. Sets `errno` if it is out of range.
pub fn value<F: Float>(text: &[u8]) -> F {
    let (is_negative, text) = match text {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    };
    let in_range = |size: F, digits: &[u8], exponent_mark: u8| {
        let mut digits = digits.iter().take_while(|it| it.to_ascii_lowercase() != exponent_mark);
        let fits = (F::SMALLEST_NORMAL..f64::INFINITY).contains(&size.into());
        if !fits && digits.any(|digit| !b"0.".contains(digit)) {
            errno::set(ERANGE);
        }
        size
    };
    let size = match text {
        [b'i' | b'I', ..] => F::from_f64(f64::INFINITY),
        [b'n' | b'N', ..] => F::from_f64(f64::NAN),
        [b'0', b'x' | b'X', digits @ ..] => in_range(hexadecimal(digits), digits, b'p'),
        _ => {
            let size = str::from_utf8(text).ok().and_then(|text| text.parse().ok());
            in_range(size.unwrap_or_default(), text, b'e')
        }
    };
    if is_negative { -size } else { size }
}

fn hexadecimal<F: Float>(mut text: &[u8]) -> F {
    let (mut bits, mut exponent, mut has_point) = (0u64, 0i32, false);
    loop {
        has_point |= text.skip(b'.');
        let Some(digit) = text.digit(16) else { break };
        if bits >> 60 == 0 {
            bits = bits << 4 | u64::from(digit);
        } else {
            // Of digits beyond the precision, it only matters whether any is not zero.
            bits |= u64::from(digit != 0);
            exponent += 4;
        }
        exponent -= 4 * i32::from(has_point);
    }
    text.skip(b'p');
    let (Ok(written) | Err(written)) = Integer::read(&mut text, 10).unwrap_or_default().signed(30);
    exponent += written as i32;

    // Rounds once, to even, at the last place that the type has at this size.
    let top = (exponent + 63 - bits.leading_zeros() as i32).max(libm::ilogb(F::SMALLEST_NORMAL));
    let dropped = (top + 1 - F::DIGITS - exponent).clamp(0, 65);
    let doubled = u128::from(bits) << 1;
    let rounded = (doubled + (1 << dropped) - 1 + (doubled >> (dropped + 1) & 1)) >> (dropped + 1);
    F::from_f64(libm::ldexp(rounded as u64 as f64, exponent + dropped))
}

fn read<F: Float>(start: *const c_char, end: End) -> F {
    let mut text = Text(start.cast());
    text.skip_spaces();
    let (first, mut after) = (text.0, None);
    recognise(&mut text, |text| after = Some(text.0));
    if let Some(end) = end {
        *end = after.map_or(start, <*const u8>::cast);
    }
    // SAFETY: these bytes have just been read.
    let number = after.map(|it| unsafe { slice::from_raw_parts(first, it.addr() - first.addr()) });
    number.map(value).unwrap_or_default()
}

returning_floats! {
    fn strtod(text: *const c_char, end: End) -> f64 { read(text, end) }
    fn strtof(text: *const c_char, end: End) -> f32 { read(text, end) }
    fn atof(text: *const c_char) -> f64 { read(text, None) }
}
