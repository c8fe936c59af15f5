//! What `strtol`, `strtod` and `scanf` share: a source of bytes, and reading an integer from one.
//!
//! The conversions of `tinyrlibc` move past blanks and a sign even if no digit follows.

use core::ffi::c_char;

use super::ctype::is_space;

/// Bytes, of which only the next can be seen without taking it.
pub trait Source {
    /// The next byte, or none at the end.
    fn peek(&mut self) -> Option<u8>;

    /// Moves past the byte that `peek` has given.
    fn advance(&mut self);

    /// Takes the next byte if `read` makes something of it.
    fn take<T>(&mut self, read: impl FnOnce(u8) -> Option<T>) -> Option<T> {
        self.peek().and_then(read).inspect(|_| self.advance())
    }

    /// Takes the next byte if it is this one, in either case.
    fn skip(&mut self, wanted: u8) -> bool {
        self.take(|byte| byte.eq_ignore_ascii_case(&wanted).then_some(())).is_some()
    }

    fn skip_spaces(&mut self) {
        while self.peek().is_some_and(is_space) {
            self.advance();
        }
    }

    /// Takes a sign if there is one, and says whether it is a minus.
    fn sign(&mut self) -> bool {
        !self.skip(b'+') && self.skip(b'-')
    }

    fn digit(&mut self, base: u32) -> Option<u32> {
        self.take(|byte| char::from(byte).to_digit(36).filter(|&digit| digit < base))
    }
}

impl Source for &[u8] {
    fn peek(&mut self) -> Option<u8> {
        self.first().copied()
    }

    fn advance(&mut self) {
        self.split_off_first();
    }
}

/// What is left of a C string. It is never measured, since it may go on far beyond the number.
#[derive(Clone, Copy)]
pub struct Text(pub *const u8);

impl Source for Text {
    fn peek(&mut self) -> Option<u8> {
        // SAFETY: the program's promise. Nothing moves past the terminator.
        Some(unsafe { *self.0 }).filter(|&byte| byte != 0)
    }

    fn advance(&mut self) {
        self.0 = self.0.wrapping_add(1);
    }
}

/// Where a conversion is to say how far it has read.
pub type End<'a> = Option<&'a mut *const c_char>;

/// An integer as it was written.
#[derive(Default)]
pub struct Integer {
    is_negative: bool,
    /// It sticks at a value beyond 64 bits.
    size: u128,
    /// It was `0x` with no digit after it.
    pub ends_in_x: bool,
}

impl Integer {
    /// Reads a sign and digits. In base 0 their prefix gives the base.
    pub fn read(source: &mut impl Source, base: u32) -> Option<Self> {
        let is_negative = source.sign();
        let has_zero = source.skip(b'0');
        let has_x = has_zero && matches!(base, 0 | 16) && source.skip(b'x');
        let base = match base {
            0 if has_x => 16,
            0 if has_zero => 8,
            0 => 10,
            _ => base,
        };
        let mut size = None;
        while let Some(digit) = source.digit(base) {
            size = Some((size.unwrap_or(0) * u128::from(base) + u128::from(digit)).min(1 << 64));
        }
        let ends_in_x = has_x && size.is_none();
        Some(Self { is_negative, size: size.or(has_zero.then_some(0))?, ends_in_x })
    }

    /// Its value in a signed type of so many bits, or as an error the nearest that fits.
    pub fn signed(&self, bits: u32) -> Result<u64, u64> {
        let most = (u64::MAX >> (65 - bits)) + u64::from(self.is_negative);
        self.within(most).ok_or(self.with_sign(most))
    }

    /// Likewise for an unsigned type, in which a minus wraps around.
    pub fn unsigned(&self, bits: u32) -> Result<u64, u64> {
        let most = u64::MAX >> (64 - bits);
        self.within(most).ok_or(most)
    }

    fn within(&self, most: u64) -> Option<u64> {
        (self.size <= most.into()).then(|| self.with_sign(self.size as u64))
    }

    fn with_sign(&self, size: u64) -> u64 {
        if self.is_negative { size.wrapping_neg() } else { size }
    }
}
