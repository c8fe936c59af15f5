//! The formatting engine behind the C library's `printf` family.
//!
//! The output is glibc's in the C locale, with two exceptions:
//!
//! - `%a`, `%n`, `%lc` and `%ls` skip their argument and are printed as written. Unknown
//!   conversions, `%m` and `%1$d` among them, are printed as written and take no argument.
//! - A `long double` is rounded to a `double`, and is read on 32-bit x86 alone.
//!
//! The parser is our own because that of `printf-compat` runs `strlen` on the argument of `%.2s`,
//! which need not be terminated, and gives up at `%jd`, `%Lf` or an unknown conversion.

#![no_std]
#![feature(c_variadic)]

mod float;
mod parse;

use core::ffi::{CStr, VaList, c_char, c_int};
use parse::{Argument, Spec};

/// Formats `arguments` as `vprintf` does and hands the bytes to `output`, piece by piece. An empty piece
/// stands where the terminator of a string has been read.
///
/// Returns the number of bytes produced, or -1 if `format` ends inside a conversion or if a
/// width, a precision or the result does not fit a `c_int`.
///
/// # Safety
///
/// `format` must be a C string, and `arguments` must be what it asks for by the rules of C.
pub unsafe fn format(
    format: *const c_char,
    mut arguments: VaList,
    output: &mut dyn FnMut(&[u8]),
) -> c_int {
    // SAFETY: the caller passes a C string.
    let mut rest = unsafe { CStr::from_ptr(format) }.to_bytes();
    let mut printer = Printer { output, count: 0 };
    while !rest.is_empty() {
        // SAFETY: the caller passes the arguments that the format asks for.
        let piece = unsafe { parse::next_piece(&mut rest, &mut arguments) };
        let printed = piece.and_then(|(spec, argument)| printer.print(&spec, argument));
        if printed.is_none() {
            return -1;
        }
    }
    printer.count
}

/// Lays out fields. A method returns `None` instead of printing one that overflows `count`.
struct Printer<'a> {
    output: &'a mut dyn FnMut(&[u8]),
    count: c_int,
}

impl Printer<'_> {
    fn print(&mut self, spec: &Spec, argument: Argument) -> Option<()> {
        match argument {
            Argument::Text(text) => {
                if spec.conversion == b's' && spec.precision != Some(text.len()) {
                    (self.output)(&text[text.len()..]);
                }
                self.text(spec, b"", text)
            }
            Argument::Char(byte) => self.text(spec, b"", &[byte]),
            Argument::Integer { sign, magnitude } => self.integer(spec, sign, magnitude),
            Argument::Float(value) => float::print(self, spec, value),
        }
    }

    fn text(&mut self, spec: &Spec, sign: &[u8], text: &[u8]) -> Option<()> {
        let padding = self.reserve(spec, sign.len() + text.len())?;
        self.pad(spec, padding, |printer| {
            printer.write(sign);
            printer.write(text);
        });
        Some(())
    }

    fn integer(&mut self, spec: &Spec, sign: &[u8], magnitude: u64) -> Option<()> {
        let (radix, prefix): (u64, &[u8]) = match spec.conversion {
            b'o' => (8, b""),
            b'x' if spec.alternate && magnitude != 0 => (16, b"0x"),
            b'X' if spec.alternate && magnitude != 0 => (16, b"0X"),
            b'x' | b'X' => (16, b""),
            b'p' => (16, b"0x"),
            _ => (10, b""),
        };
        let mut buffer = [0; u64::BITS.div_ceil(3) as usize]; // Octal is the longest.
        let digits = to_digits(magnitude, radix, &mut buffer);
        if spec.conversion == b'X' {
            digits.make_ascii_uppercase();
        }

        let mut zeros = spec.precision.unwrap_or(1).saturating_sub(digits.len());
        if radix == 8 && spec.alternate {
            zeros = zeros.max(1);
        }
        let mut padding = self.reserve(spec, sign.len() + prefix.len() + zeros + digits.len())?;
        if spec.zero_padded && spec.precision.is_none() {
            zeros += core::mem::take(&mut padding);
        }
        self.pad(spec, padding, |printer| {
            printer.write(sign);
            printer.write(prefix);
            printer.repeat(b'0', zeros);
            printer.write(digits);
        });
        Some(())
    }

    /// Counts a field whose content takes `length` bytes, and returns the padding it needs.
    fn reserve(&mut self, spec: &Spec, length: usize) -> Option<usize> {
        let width = spec.width.max(length);
        self.count = self.count.checked_add(width.try_into().ok()?)?;
        Some(width - length)
    }

    /// Writes `content` with `spaces` on the side that `spec` leaves free.
    fn pad(&mut self, spec: &Spec, spaces: usize, content: impl FnOnce(&mut Self)) {
        let before = if spec.left_aligned { 0 } else { spaces };
        self.repeat(b' ', before);
        content(self);
        self.repeat(b' ', spaces - before);
    }

    fn repeat(&mut self, byte: u8, times: usize) {
        (0..times).for_each(|_| self.write(&[byte]));
    }

    fn write(&mut self, bytes: &[u8]) {
        if !bytes.is_empty() {
            (self.output)(bytes);
        }
    }
}

/// Puts the digits of `value` at the end of `buffer` and returns them. Zero has none.
fn to_digits(mut value: u64, radix: u64, buffer: &mut [u8]) -> &mut [u8] {
    let mut start = buffer.len();
    while value != 0 {
        start -= 1;
        buffer[start] = b"0123456789abcdef"[(value % radix) as usize];
        value /= radix;
    }
    &mut buffer[start..]
}
