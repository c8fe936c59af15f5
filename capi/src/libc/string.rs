//! `<string.h>` and `<strings.h>`, with `bsearch`.
//!
//! Some functions of `tinyrlibc` are passed over. Its searches miss a negative `char`, its `strncmp` takes
//! a huge count for none, and its spans measure the whole string first, which would make `strtok` quadratic.

use core::ffi::{c_char, c_int, c_void};
use core::iter;
use core::ptr::{null, null_mut};

use tinyrlibc::{strcmp, strncasecmp, strncpy};

use super::parse::{Source, Text};
use super::{bytes, heap};

export!(memccpy, memchr, stpcpy, stpncpy, strchr, strcoll, strcspn, strdup, strncat, strndup);
export!(strncmp, strnlen, strpbrk, strrchr, strsep, strspn, strtok, strtok_r, strxfrm);
export!(bcopy, bsearch, bzero, index, rindex, strcasecmp);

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

extern "C" fn memchr(memory: *const c_char, wanted: c_int, length: usize) -> *const c_char {
    find(memory, 0..length, wanted)
}

extern "C" fn strchr(string: *const c_char, wanted: c_int) -> *const c_char {
    let end = string.wrapping_add(strcspn(string.cast(), [wanted as u8, 0].as_ptr()));
    find(end, 0..1, wanted)
}

extern "C" fn strrchr(string: *const c_char, wanted: c_int) -> *const c_char {
    find(string, (0..=strnlen(string, usize::MAX)).rev(), wanted)
}

extern "C" fn strnlen(string: *const c_char, most: usize) -> usize {
    // SAFETY: the program's promise. No byte is read after the terminator.
    (0..most).find(|&index| unsafe { *string.add(index) } == 0).unwrap_or(most)
}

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

extern "C" fn strndup(string: *const c_char, most: usize) -> *mut c_char {
    let length = strnlen(string, most);
    let copy: *mut c_char = heap::for_program(null_mut(), length + 1).cast();
    if !copy.is_null() {
        // SAFETY: the block has a byte or more.
        unsafe { copy.write(0) };
        strncat(copy, string, length);
    }
    copy
}

extern "C" fn strdup(string: *const c_char) -> *mut c_char {
    strndup(string, usize::MAX)
}

extern "C" fn stpncpy(to: *mut c_char, from: *const c_char, size: usize) -> *mut c_char {
    // SAFETY: the program's promise.
    unsafe { strncpy(to.cast(), from.cast(), size) };
    to.wrapping_add(strnlen(from, size))
}

extern "C" fn stpcpy(to: *mut c_char, from: *const c_char) -> *mut c_char {
    stpncpy(to, from, strnlen(from, usize::MAX) + 1)
}

/// Copies what fits, and returns the length of the whole.
pub fn copy_within(to: *mut c_char, from: *const c_char, size: usize) -> usize {
    if size > 0 {
        // SAFETY: the program's promise.
        unsafe { to.write(0) };
        strncat(to, from, size - 1);
    }
    strnlen(from, usize::MAX)
}

extern "C" fn memccpy(to: *mut u8, from: *const c_char, last: c_int, most: usize) -> *mut u8 {
    let found = memchr(from, last, most);
    let length = if found.is_null() { most } else { found.addr() - from.addr() + 1 };
    // SAFETY: the program's promise.
    unsafe { to.copy_from(from.cast(), length) };
    if found.is_null() { null_mut() } else { to.wrapping_add(length) }
}

/// How many bytes at the start of a string are in a set, or are not.
fn span(string: *const u8, set: *const u8, are_in: bool) -> usize {
    // SAFETY: the program's promise.
    let (mut rest, set) = (Text(string), unsafe { bytes(set.cast()) });
    iter::from_fn(|| rest.take(|byte| (set.contains(&byte) == are_in).then_some(()))).count()
}

extern "C" fn strspn(string: *const u8, wanted: *const u8) -> usize {
    span(string, wanted, true)
}

extern "C" fn strcspn(string: *const u8, unwanted: *const u8) -> usize {
    span(string, unwanted, false)
}

extern "C" fn strpbrk(string: *mut u8, wanted: *const u8) -> *mut u8 {
    let found = string.wrapping_add(strcspn(string, wanted));
    Text(found).peek().map_or(null_mut(), |_| found)
}

extern "C" fn strsep(rest: &mut *mut u8, separators: *const u8) -> *mut u8 {
    let token = *rest;
    if !token.is_null() {
        *rest = strpbrk(token, separators);
        // SAFETY: the program's promise.
        if let Some(separator) = unsafe { rest.as_mut() } {
            *separator = 0;
            *rest = rest.wrapping_add(1);
        }
    }
    token
}

extern "C" fn strtok_r(string: *mut u8, separators: *const u8, rest: *mut *mut u8) -> *mut u8 {
    // SAFETY: the program's promise.
    unsafe {
        let start = if string.is_null() { *rest } else { string };
        if start.is_null() {
            return start;
        }
        *rest = start.add(strspn(start, separators));
        if **rest == 0 { null_mut() } else { strsep(&mut *rest, separators) }
    }
}

/// All tasks share its place, as C says.
extern "C" fn strtok(string: *mut u8, separators: *const u8) -> *mut u8 {
    static mut REST: *mut u8 = null_mut();
    call!(strtok);
    checked! {
        static PLACE: eos_check::Hidden = eos_check::Hidden::new("strtok", eos_check::Kind::Plain);
        PLACE.touch();
    }
    strtok_r(string, separators, &raw mut REST)
}

extern "C" fn strncmp(one: *const u8, other: *const u8, most: usize) -> c_int {
    // SAFETY: the program's promise. No byte is read after a difference or the terminator.
    let mut pairs = (0..most).map(|index| unsafe { (*one.add(index), *other.add(index)) });
    let (one, other) = pairs.find(|&(one, other)| one != other || one == 0).unwrap_or_default();
    c_int::from(one) - c_int::from(other)
}

extern "C" fn strcasecmp(one: *const u8, other: *const u8) -> c_int {
    // SAFETY: the program's promise.
    unsafe { strncasecmp(one, other, usize::MAX) }
}

extern "C" fn strcoll(one: *const u8, other: *const u8) -> c_int {
    // SAFETY: the program's promise.
    unsafe { strcmp(one, other) }
}

extern "C" fn strxfrm(to: *mut c_char, from: *const c_char, size: usize) -> usize {
    copy_within(to, from, size)
}

extern "C" fn index(string: *const c_char, wanted: c_int) -> *const c_char {
    strchr(string, wanted)
}

extern "C" fn rindex(string: *const c_char, wanted: c_int) -> *const c_char {
    strrchr(string, wanted)
}

extern "C" fn bzero(memory: *mut u8, length: usize) {
    // SAFETY: the program's promise.
    unsafe { memory.write_bytes(0, length) };
}

extern "C" fn bcopy(from: *const u8, to: *mut u8, length: usize) {
    // SAFETY: the program's promise.
    unsafe { to.copy_from(from, length) };
}

extern "C" fn bsearch(
    key: *const c_void,
    array: *const c_void,
    count: usize,
    size: usize,
    compare: extern "C" fn(*const c_void, *const c_void) -> c_int,
) -> *const c_void {
    let mut left = 0..count;
    while !left.is_empty() {
        let middle = left.start.midpoint(left.end);
        let element = array.wrapping_byte_add(middle * size);
        match compare(key, element) {
            0 => return element,
            ..0 => left.end = middle,
            1.. => left.start = middle + 1,
        }
    }
    null()
}
