//! The string functions that `tinyrlibc` lacks, and its searches, which miss a negative `char`.

use core::ffi::{c_char, c_int};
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
