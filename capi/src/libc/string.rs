//! The string functions that `tinyrlibc` lacks, its searches, which miss a negative `char`,
//! and its conversions, which move past blanks and a sign even if no digit follows.

use core::ffi::{c_char, c_int, c_long, c_ulong};
use core::ptr::null;

use super::{bytes, heap};

/// The address of the first of the bytes at `indices` that is `wanted`, or null.
fn find(
    start: *const c_char,
    mut indices: impl Iterator<Item = usize>,
    wanted: c_int,
) -> *const c_char {
    // SAFETY: the program's promise. No byte is read after the one that is found.
    let found = indices.find(|&index| unsafe { *start.add(index) } == wanted as c_char);
    found.map_or(null(), |index| start.wrapping_add(index))
}

#[unsafe(no_mangle)]
extern "C" fn memchr(memory: *const c_char, wanted: c_int, length: usize) -> *const c_char {
    find(memory, 0..length, wanted)
}

#[unsafe(no_mangle)]
extern "C" fn strchr(string: *const c_char, wanted: c_int) -> *const c_char {
    find(string, 0..=strnlen(string, usize::MAX), wanted)
}

#[unsafe(no_mangle)]
extern "C" fn strrchr(string: *const c_char, wanted: c_int) -> *const c_char {
    find(string, (0..=strnlen(string, usize::MAX)).rev(), wanted)
}

#[unsafe(no_mangle)]
extern "C" fn strnlen(string: *const c_char, most: usize) -> usize {
    // SAFETY: the program's promise. No byte is read after the terminator.
    (0..most).find(|&index| unsafe { *string.add(index) } == 0).unwrap_or(most)
}

#[unsafe(no_mangle)]
extern "C" fn strncat(string: *mut c_char, tail: *const c_char, most: usize) -> *mut c_char {
    let length = strnlen(tail, most);
    // SAFETY: the program's promise.
    unsafe {
        let end = string.add(bytes(string).len());
        end.copy_from(tail, length);
        end.add(length).write(0);
    }
    string
}

#[unsafe(no_mangle)]
extern "C" fn strdup(string: *const c_char) -> *mut c_char {
    let length = strnlen(string, usize::MAX);
    let copy: *mut c_char = heap::malloc(length + 1).cast();
    // Fresh memory is zero, and so an empty string.
    if copy.is_null() { copy } else { strncat(copy, string, length) }
}

type End<'a> = Option<&'a mut *const c_char>;

/// The number that `start` begins with. One of more than 32 bits comes out as 2^32 or its negative.
fn read_number(start: *const c_char, end: End, base: u32) -> i64 {
    // SAFETY: the program's promise.
    let mut text = unsafe { bytes(start) };
    while let [b' ' | b'\t'..=b'\r', rest @ ..] = text {
        text = rest;
    }
    let (sign, text) = match text {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] | rest => (1, rest),
    };
    let (base, text) = match (base, text) {
        (0 | 16, [b'0', b'x' | b'X', next, ..]) if next.is_ascii_hexdigit() => (16, &text[2..]),
        (0, [b'0', ..]) => (8, text),
        (0, _) => (10, text),
        _ => (base, text),
    };
    let digits =
        text.iter().map_while(|&byte| char::from(byte).to_digit(36).filter(|&it| it < base));
    let (count, size) = digits.fold((0, 0), |(count, size), digit| {
        (count + 1, (size * i64::from(base) + i64::from(digit)).min(1 << 32))
    });
    if let Some(end) = end {
        *end = if count == 0 { start } else { text[count..].as_ptr().cast() };
    }
    sign * size
}

#[unsafe(no_mangle)]
extern "C" fn strtol(text: *const c_char, end: End, base: u32) -> c_long {
    read_number(text, end, base).clamp(c_long::MIN.into(), c_long::MAX.into()) as c_long
}

#[unsafe(no_mangle)]
extern "C" fn strtoul(text: *const c_char, end: End, base: u32) -> c_ulong {
    let number = read_number(text, end, base);
    if number.abs() > c_ulong::MAX.into() { c_ulong::MAX } else { number as c_ulong }
}
