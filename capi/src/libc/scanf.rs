//! The `scanf` family. The engine reads any [`Source`], and leaves there the first byte that it does not use.

use core::ffi::{VaList, c_int};

use super::bytes;
use super::ctype::is_space;
use super::errno::{self, ERANGE};
use super::parse::{Integer, Source, Text};
use super::{float, x87};

export!(sscanf, vsscanf);

pub const EOF: c_int = -1;

/// The width of a floating-point field, at most. It has to be gathered on the stack.
const LONGEST_FLOAT: usize = 350;

extern "C" fn vsscanf(text: *const u8, format: *const u8, arguments: VaList) -> c_int {
    call!(vsscanf);
    scan_text(text, format, arguments)
}

unsafe extern "C" fn sscanf(text: *const u8, format: *const u8, arguments: ...) -> c_int {
    call!(sscanf);
    scan_text(text, format, arguments)
}

fn scan_text(start: *const u8, format: *const u8, arguments: VaList) -> c_int {
    let text = &mut Text(start);
    let assigned = scan(text, format, arguments);
    // The byte that has ended it was looked at too.
    // SAFETY: those bytes have just been read.
    checked!(eos_check::touch_string(unsafe {
        core::slice::from_raw_parts(start, text.0.addr() - start.addr() + 1)
    }));
    assigned
}

/// Does what `vscanf` does, with the bytes of `source`.
pub fn scan(source: &mut impl Source, format: *const u8, mut arguments: VaList) -> c_int {
    // SAFETY: the program's promise.
    let mut format = unsafe { bytes(format.cast()) };
    let (mut input, mut assigned) = (Input { source, taken: 0, width: 0 }, 0);
    while let Some(&byte) = format.split_off_first() {
        input.width = usize::MAX;
        let outcome = if is_space(byte) {
            input.skip_spaces();
            Ok(())
        } else if byte != b'%' {
            input.expect(byte)
        } else {
            Conversion::read(&mut format).ok_or(Failure::Mismatch).and_then(|conversion| {
                let assigns = conversion.assigns && conversion.letter != b'%';
                // SAFETY: the program's promise.
                let place = assigns.then(|| unsafe { arguments.arg::<*mut u8>() });
                input.convert(&conversion, place)?;
                assigned += c_int::from(assigns && conversion.letter != b'n');
                Ok(())
            })
        };
        match outcome {
            Ok(()) => {}
            Err(Failure::End) if assigned == 0 => return EOF,
            Err(_) => break,
        }
    }
    assigned
}

enum Failure {
    End,
    Mismatch,
}

#[derive(Clone, Copy, PartialEq)]
enum Length {
    Char,
    Short,
    Plain,
    Long,
    /// Or `long double`.
    LongLong,
}

/// What follows a `%`.
struct Conversion<'a> {
    assigns: bool,
    width: Option<usize>,
    length: Length,
    letter: u8,
    /// What stands between `[` and `]`.
    set: &'a [u8],
}

impl<'a> Conversion<'a> {
    fn read(format: &mut &'a [u8]) -> Option<Self> {
        let assigns = !format.skip(b'*');
        let mut width = 0usize;
        while let Some(digit) = format.digit(10) {
            width = width.saturating_mul(10).saturating_add(digit as usize);
        }
        let (length, rest) = match *format {
            [b'h', b'h', rest @ ..] => (Length::Char, rest),
            [b'h', rest @ ..] => (Length::Short, rest),
            [b'l', b'l', rest @ ..] | [b'j' | b'L' | b'q', rest @ ..] => (Length::LongLong, rest),
            [b'l' | b'z' | b't', rest @ ..] => (Length::Long, rest),
            rest => (Length::Plain, rest),
        };
        *format = rest;
        let (letter, mut set) = (*format.split_off_first()?, &[][..]);
        if letter == b'[' {
            // A `]` that comes first is a member.
            let first = usize::from(format.starts_with(b"^")) + 1;
            let end = first + format.get(first..)?.iter().position(|&byte| byte == b']')?;
            (set, *format) = (&format[..end], &format[end + 1..]);
        }
        let width = Some(width).filter(|&it| it > 0);
        b"%[aAcdeEfFgGinopsuxX".contains(&letter).then_some(Self {
            assigns,
            width,
            length,
            letter,
            set,
        })
    }

    /// Whether a byte belongs in the text of `%c`, `%s` or `%[`.
    fn accepts(&self, byte: u8) -> bool {
        let has = |set: &[u8]| {
            (0..set.len()).any(|index| match (set[..index].last(), &set[index..]) {
                (Some(low), [b'-', high, ..]) if low <= high => (low..=high).contains(&&byte),
                _ => set[index] == byte,
            })
        };
        match (self.letter, self.set) {
            (b'c', _) => true,
            (b's', _) => !is_space(byte),
            (_, [b'^', set @ ..]) => !has(set),
            (_, set) => has(set),
        }
    }
}

/// A source whose bytes are counted, and which seems to end with the field.
struct Input<'a, S> {
    source: &'a mut S,
    taken: usize,
    /// What is left of the field.
    width: usize,
}

impl<S: Source> Source for Input<'_, S> {
    fn peek(&mut self) -> Option<u8> {
        // The source is not asked beyond the field, since it might wait for a byte.
        if self.width == 0 { None } else { self.source.peek() }
    }

    fn advance(&mut self) {
        self.source.advance();
        self.taken += 1;
        self.width -= 1;
    }
}

impl<S: Source> Input<'_, S> {
    fn expect(&mut self, wanted: u8) -> Result<(), Failure> {
        self.peek().ok_or(Failure::End)?;
        self.take(|byte| (byte == wanted).then_some(())).ok_or(Failure::Mismatch)
    }

    fn convert(&mut self, conversion: &Conversion, place: Option<*mut u8>) -> Result<(), Failure> {
        let &Conversion { letter, length, width, .. } = conversion;
        if letter == b'n' {
            store_integer(place, length, self.taken as u64);
            return Ok(());
        }
        if !b"c[".contains(&letter) {
            self.skip_spaces();
        }
        self.peek().ok_or(Failure::End)?;
        self.width = width.unwrap_or(if letter == b'c' { 1 } else { usize::MAX });
        let converted = match letter {
            b'%' => self.expect(b'%').ok(),
            b'd' | b'u' => self.integer(10, conversion, place),
            b'i' => self.integer(0, conversion, place),
            b'o' => self.integer(8, conversion, place),
            // As `printf` writes a null pointer.
            b'p' if self.peek() == Some(b'(') => {
                b"(nil)".iter().all(|&it| self.skip(it)).then(|| store_integer(place, length, 0))
            }
            b'x' | b'X' | b'p' => self.integer(16, conversion, place),
            b'a' | b'A' | b'e'..=b'g' | b'E'..=b'G' => self.float(length, place),
            b'c' | b's' | b'[' if length == Length::Plain => self.text(conversion, place),
            _ => None,
        };
        converted.ok_or(Failure::Mismatch)
    }

    fn integer(
        &mut self,
        base: u32,
        conversion: &Conversion,
        place: Option<*mut u8>,
    ) -> Option<()> {
        let integer = Integer::read(self, base)?;
        // A number that is too large for its place is cut down, as on a 64-bit host.
        let is_signed = b"di".contains(&conversion.letter);
        let value = if is_signed { integer.signed(64) } else { integer.unsigned(64) };
        let (Ok(value) | Err(value)) = value.inspect_err(|_| errno::set(ERANGE));
        store_integer(place, conversion.length, value);
        Some(())
    }

    fn float(&mut self, length: Length, place: Option<*mut u8>) -> Option<()> {
        self.width = self.width.min(LONGEST_FLOAT);
        let mut recorder = Recorder { source: self, bytes: [0; LONGEST_FLOAT], count: 0 };
        let mut whole = None;
        float::recognise(&mut recorder, |recorder| whole = Some(recorder.count));
        let (text, rest) = recorder.bytes[..recorder.count].split_at(whole?);
        // As glibc does, this forgives an unfinished exponent, but not an unfinished "infinity".
        if let [b'i' | b'I', ..] = rest {
            return None;
        }
        match length {
            _ if place.is_none() => {}
            Length::Long => store(place, &float::value::<f64>(text).to_le_bytes()),
            Length::LongLong => store(place, &x87::long_double(float::value(text))),
            _ => store(place, &float::value::<f32>(text).to_le_bytes()),
        }
        Some(())
    }

    fn text(&mut self, conversion: &Conversion, place: Option<*mut u8>) -> Option<()> {
        let put = |index: usize, byte: u8| {
            checked!(place.inspect(|it| eos_check::touch("buffer", it.addr(), index + 1, true)););
            // SAFETY: the program's promise.
            place.inspect(|it| unsafe { it.add(index).write(byte) });
        };
        let mut count = 0;
        while let Some(byte) = self.take(|byte| conversion.accepts(byte).then_some(byte)) {
            put(count, byte);
            count += 1;
        }
        if count > 0 && conversion.letter != b'c' {
            put(count, 0);
        }
        (count > 0).then_some(())
    }
}

/// A source that keeps what is taken from it.
struct Recorder<'a, S> {
    source: &'a mut S,
    bytes: [u8; LONGEST_FLOAT],
    count: usize,
}

impl<S: Source> Source for Recorder<'_, S> {
    fn peek(&mut self) -> Option<u8> {
        self.source.peek()
    }

    fn advance(&mut self) {
        self.bytes[self.count] = self.source.take(Some).unwrap_or_default();
        self.count += 1;
    }
}

fn store_integer(place: Option<*mut u8>, length: Length, value: u64) {
    let size = match length {
        Length::Char => 1,
        Length::Short => 2,
        Length::Plain | Length::Long => 4,
        Length::LongLong => 8,
    };
    store(place, &value.to_le_bytes()[..size]);
}

/// Stores the bytes of a number.
fn store(place: Option<*mut u8>, bytes: &[u8]) {
    if let Some(place) = place {
        checked!(eos_check::touch("number", place.addr(), bytes.len(), true););
        // SAFETY: the program's promise.
        unsafe { place.copy_from(bytes.as_ptr(), bytes.len()) };
    }
}
