//! Reads a format string and the arguments it asks for.

use core::ffi::{VaList, c_int, c_long};

/// How to print one argument: `%[flags][width][.precision][length]conversion`.
#[derive(Default)]
pub struct Spec {
    pub left_aligned: bool,
    pub zero_padded: bool,
    pub alternate: bool,
    plus: bool,
    space: bool,
    pub width: usize,
    pub precision: Option<usize>,
    pub conversion: u8,
}

impl Spec {
    /// What goes before a signed number.
    pub fn sign(&self, negative: bool) -> &'static [u8] {
        match (negative, self.plus, self.space) {
            (true, _, _) => b"-",
            (_, true, _) => b"+",
            (_, _, true) => b" ",
            _ => b"",
        }
    }
}

/// What to print.
pub enum Argument<'a> {
    Text(&'a [u8]),
    Char(u8),
    Integer { sign: &'a [u8], magnitude: u64 },
    Float(f64),
}

/// Takes one conversion, or the text up to the next, off `format`. Returns `None` if it is cut
/// short or holds too large a number.
///
/// # Safety
///
/// `arguments` must continue with what `format` asks for, and its strings must live for `'a`.
#[inline(never)] // Its frame is off the stack by the time the piece is printed.
pub unsafe fn next_piece<'a>(
    format: &mut &'a [u8],
    arguments: &mut VaList,
) -> Option<(Spec, Argument<'a>)> {
    let start = *format;
    if !skip(format, b'%') {
        let text = start.split(|&byte| byte == b'%').next()?;
        *format = &start[text.len()..];
        return Some((Spec::default(), Argument::Text(text)));
    }
    // SAFETY: the caller passes an `int` for each `*`.
    let mut spec = parse_options(format, || unsafe { arguments.arg() })?;
    let length = parse_length(format);
    spec.conversion = *format.split_off_first()?;
    if spec.conversion == b'%' {
        return Some((Spec::default(), Argument::Text(b"%")));
    }
    // SAFETY: the caller passes the argument of this conversion.
    Some(match unsafe { read_argument(&spec, length, arguments) } {
        Some(argument) => (spec, argument),
        None => {
            let as_written = &start[..start.len() - format.len()];
            (Spec::default(), Argument::Text(as_written))
        }
    })
}

/// Parses flags, width and precision. `star` gives the value of a `*`.
fn parse_options(format: &mut &[u8], mut star: impl FnMut() -> c_int) -> Option<Spec> {
    let mut spec = Spec::default();
    loop {
        match format.first()? {
            b'-' => spec.left_aligned = true,
            b'0' => spec.zero_padded = true,
            b'#' => spec.alternate = true,
            b'+' => spec.plus = true,
            b' ' => spec.space = true,
            b'\'' => {} // The C locale does not group thousands.
            _ => break,
        }
        format.split_off_first();
    }
    let width = parse_number(format, &mut star)?;
    spec.width = width.unsigned_abs() as usize;
    spec.left_aligned |= width < 0;
    spec.zero_padded &= !spec.left_aligned;
    if skip(format, b'.') {
        // A negative precision counts as none.
        spec.precision = parse_number(format, &mut star)?.try_into().ok();
    }
    Some(spec)
}

fn parse_number(format: &mut &[u8], star: impl FnOnce() -> c_int) -> Option<c_int> {
    if skip(format, b'*') {
        return Some(star());
    }
    let mut number: c_int = 0;
    while let [digit @ b'0'..=b'9', rest @ ..] = *format {
        number = number.checked_mul(10)?.checked_add((digit - b'0').into())?;
        *format = rest;
    }
    Some(number)
}

/// A length modifier, named after the type it selects.
#[derive(Clone, Copy)]
enum Length {
    Char,
    Short,
    Int,
    Long,
    /// Also `intmax_t` and, as in glibc, `long double`.
    LongLong,
    Size,
}

fn parse_length(format: &mut &[u8]) -> Length {
    let (length, rest) = match *format {
        [b'h', b'h', rest @ ..] => (Length::Char, rest),
        [b'h', rest @ ..] => (Length::Short, rest),
        [b'l', b'l', rest @ ..] | [b'j' | b'L' | b'q', rest @ ..] => (Length::LongLong, rest),
        [b'l', rest @ ..] => (Length::Long, rest),
        [b'z' | b't', rest @ ..] => (Length::Size, rest),
        rest => (Length::Int, rest),
    };
    *format = rest;
    length
}

fn skip(format: &mut &[u8], byte: u8) -> bool {
    format.first() == Some(&byte) && format.split_off_first().is_some()
}

/// Returns `None` for an unsupported conversion, but still takes its argument if the type is
/// known, so that later conversions get theirs.
///
/// # Safety
///
/// The next argument must be what `spec` and `length` ask for.
unsafe fn read_argument<'a>(
    spec: &Spec,
    length: Length,
    arguments: &mut VaList,
) -> Option<Argument<'a>> {
    let integer = |sign, magnitude| Argument::Integer { sign, magnitude };
    let wide = matches!(length, Length::Long);
    // SAFETY: each arm reads the type that C prescribes for its conversion.
    unsafe {
        match spec.conversion {
            b'd' | b'i' => {
                let (value, _) = read_integer(length, arguments);
                Some(integer(spec.sign(value < 0), value.unsigned_abs()))
            }
            b'u' | b'o' | b'x' | b'X' => {
                let (value, bits) = read_integer(length, arguments);
                Some(integer(b"", value as u64 & (u64::MAX >> (64 - bits))))
            }
            b'p' => Some(match arguments.arg::<*const u8>().addr() {
                0 => Argument::Text(b"(nil)"),
                address => integer(spec.sign(false), address as u64),
            }),
            b'c' => {
                let byte = arguments.arg::<c_int>() as u8;
                (!wide).then_some(Argument::Char(byte))
            }
            b's' | b'n' => {
                let pointer = arguments.arg();
                let supported = spec.conversion == b's' && !wide;
                supported.then(|| Argument::Text(read_string(pointer, spec.precision)))
            }
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'a' | b'A' => {
                let value = match length {
                    Length::LongLong => read_long_double(arguments)?,
                    _ => arguments.arg(),
                };
                (!matches!(spec.conversion, b'a' | b'A')).then_some(Argument::Float(value))
            }
            _ => None,
        }
    }
}

/// Returns the sign-extended value and the number of bits in its type.
///
/// # Safety
///
/// The next argument must be an integer of that `length`.
unsafe fn read_integer(length: Length, arguments: &mut VaList) -> (i64, u32) {
    let bits = match length {
        Length::Char => 8,
        Length::Short => 16,
        Length::Int => c_int::BITS,
        Length::Long => c_long::BITS,
        Length::LongLong => 64,
        Length::Size => usize::BITS,
    };
    // SAFETY: C passes the types narrower than `int` as `int`.
    let value = unsafe {
        match bits {
            64 => arguments.arg::<i64>(),
            _ => arguments.arg::<c_int>().into(),
        }
    };
    (value << (64 - bits) >> (64 - bits), bits)
}

/// # Safety
///
/// `start` must be null, or readable up to a NUL or for `limit` bytes, whichever comes first.
unsafe fn read_string<'a>(start: *const u8, limit: Option<usize>) -> &'a [u8] {
    const NULL: &[u8] = b"(null)";
    let limit = limit.unwrap_or(usize::MAX);
    if start.is_null() {
        return if limit >= NULL.len() { NULL } else { b"" };
    }
    // SAFETY: nothing is read past the first NUL or the limit.
    unsafe {
        let length = (0..limit).take_while(|&i| *start.add(i) != 0).count();
        core::slice::from_raw_parts(start, length)
    }
}

/// `VaList` cannot read an x87 `long double`, but 32-bit x86 passes one as three plain words.
///
/// # Safety
///
/// The next argument must be a `long double`.
unsafe fn read_long_double(arguments: &mut VaList) -> Option<f64> {
    cfg!(target_arch = "x86").then(|| {
        // SAFETY: these are the argument's twelve bytes.
        let (mantissa, top) = unsafe { (arguments.arg::<u64>(), arguments.arg::<u32>()) };
        let magnitude = match top & 0x7fff {
            0x7fff if mantissa << 1 != 0 => f64::NAN,
            biased => {
                // Two factors, since one `f64` cannot hold every power of two that is needed.
                let exponent = (biased as i32 - 16383 - 63).clamp(-2000, 2000);
                let two_to = |power: i32| f64::from_bits(((power + 1023) as u64) << 52);
                mantissa as f64 * two_to(exponent / 2) * two_to(exponent - exponent / 2)
            }
        };
        magnitude.copysign(if top & 0x8000 == 0 { 1.0 } else { -1.0 })
    })
}
