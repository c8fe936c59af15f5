//! Prints `%f`, `%e` and `%g` exactly, with integer arithmetic.
//!
//! `core::fmt` has the same digits, but takes 2.4 KB of stack on the target, twice as much as this.

use crate::{Printer, parse::Spec, to_digits};

/// The most significant digits that an `f64` can have.
const MAX_DIGITS: usize = 767;

#[inline(never)] // Only calls that print a float pay for the digits on the stack.
pub fn print(printer: &mut Printer, spec: &Spec, value: f64) -> Option<()> {
    let sign = spec.sign(value.is_sign_negative());
    let upper = spec.conversion.is_ascii_uppercase();
    if !value.is_finite() {
        let names = [[b"inf", b"INF"], [b"nan", b"NAN"]];
        return printer.text(spec, sign, names[value.is_nan() as usize][upper as usize]);
    }

    let mut decimal = Decimal::ZERO;
    decimal.set(value);
    let (scientific, decimals) = round_for(spec, &mut decimal);
    let exponent = decimal.highest_place();
    let units = if scientific { exponent } else { 0 };
    let highest = exponent.max(units);
    let point: &[u8] = match decimals > 0 || spec.alternate {
        true => b".",
        false => b"",
    };
    let mut buffer = [0; 5];
    let suffix = match scientific {
        true => exponent_suffix(exponent, upper, &mut buffer),
        false => b"",
    };

    let digits = usize::try_from(highest - units + 1 + decimals).ok()?;
    let padding = printer.reserve(spec, sign.len() + digits + point.len() + suffix.len())?;
    let zeros = if spec.zero_padded { padding } else { 0 };
    printer.pad(spec, padding - zeros, |printer| {
        printer.write(sign);
        printer.repeat(b'0', zeros);
        for place in (units - decimals..=highest).rev() {
            printer.write(&[b'0' + decimal.digit(place)]);
            if place == units {
                printer.write(point);
            }
        }
        printer.write(suffix);
    });
    Some(())
}

/// Rounds as `spec` asks. Returns whether to show an exponent, and how many decimals.
fn round_for(spec: &Spec, decimal: &mut Decimal) -> (bool, i64) {
    let precision = spec.precision.unwrap_or(6) as i64;
    match spec.conversion {
        b'f' | b'F' => {
            decimal.round_to(-precision);
            (false, precision)
        }
        b'e' | b'E' => {
            decimal.round_to(decimal.highest_place() - precision);
            (true, precision)
        }
        _ => {
            let significant = precision.max(1);
            decimal.round_to(decimal.highest_place() + 1 - significant);
            let exponent = decimal.highest_place();
            let scientific = !(-4..significant).contains(&exponent);
            let units = if scientific { exponent } else { 0 };
            let lowest = match spec.alternate {
                true => exponent + 1 - significant,
                false => decimal.lowest_nonzero_place().unwrap_or(0),
            };
            (scientific, (units - lowest).max(0))
        }
    }
}

/// Spells an exponent with at least two digits, such as `e+05`.
fn exponent_suffix(exponent: i64, upper: bool, buffer: &mut [u8; 5]) -> &[u8] {
    buffer.fill(b'0');
    let digits = to_digits(exponent.unsigned_abs(), 10, buffer).len().max(2);
    let start = buffer.len() - digits - 2;
    buffer[start] = if upper { b'E' } else { b'e' };
    buffer[start + 1] = if exponent < 0 { b'-' } else { b'+' };
    &buffer[start..]
}

/// A non-negative number. The digit at place `n` counts multiples of 10ⁿ.
struct Decimal {
    /// Lowest first, with no leading zeros in the `length` that are in use.
    digits: [u8; MAX_DIGITS],
    length: usize,
    /// The place of `digits[0]`.
    lowest_place: i64,
}

impl Decimal {
    const ZERO: Self = Self { digits: [0; MAX_DIGITS], length: 0, lowest_place: 0 };

    /// Turns zero into the magnitude of `value`. A constructor would copy the digits on the stack.
    fn set(&mut self, value: f64) {
        let fraction = value.to_bits() & ((1 << 52) - 1);
        let (mantissa, exponent) = match value.abs().to_bits() >> 52 {
            0 => (fraction, -1074),
            biased => (fraction | 1 << 52, biased as i32 - 1075),
        };
        for bit in (0..53).rev() {
            self.multiply_add(2, (mantissa >> bit) as u32 & 1);
        }
        // Dividing by two is multiplying by five and moving the point.
        self.lowest_place = exponent.min(0).into();
        let base: u32 = if exponent < 0 { 5 } else { 2 };
        let mut remaining = exponent.unsigned_abs();
        while remaining > 0 {
            let step = remaining.min(12); // 10 × 5¹² still fits a `u32`.
            self.multiply_add(base.pow(step), 0);
            remaining -= step;
        }
    }

    fn multiply_add(&mut self, factor: u32, mut carry: u32) {
        let mut index = 0;
        while index < self.length || carry != 0 {
            carry += u32::from(self.digits[index]) * factor;
            self.digits[index] = (carry % 10) as u8;
            carry /= 10;
            index += 1;
        }
        self.length = index;
    }

    /// Drops the digits below `place`, rounding to nearest and ties to even.
    fn round_to(&mut self, place: i64) {
        let Some(lowest) = self.lowest_nonzero_place().filter(|&lowest| lowest < place) else {
            return;
        };
        let round_up = match self.digit(place - 1) {
            5 if lowest == place - 1 => self.digit(place) % 2 == 1,
            first_dropped => first_dropped >= 5,
        };
        let dropped = self.length.min((place - self.lowest_place) as usize);
        self.digits.copy_within(dropped..self.length, 0);
        self.length -= dropped;
        self.digits[self.length..].fill(0);
        self.lowest_place = place;
        self.multiply_add(1, round_up.into());
    }

    fn digit(&self, place: i64) -> u8 {
        let index = usize::try_from(place - self.lowest_place).ok();
        *index.and_then(|index| self.digits.get(index)).unwrap_or(&0)
    }

    /// The place of the leading digit, which for zero is the units.
    fn highest_place(&self) -> i64 {
        match self.length {
            0 => 0,
            length => self.lowest_place + length as i64 - 1,
        }
    }

    fn lowest_nonzero_place(&self) -> Option<i64> {
        let index = self.digits.iter().position(|&digit| digit != 0)?;
        Some(self.lowest_place + index as i64)
    }
}
