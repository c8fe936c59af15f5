//! Error numbers, and the words that Linux programs print for them.

use core::ffi::{CStr, c_char, c_int};

use super::bytes;
use super::stdio::{STDERR, fprintf};
use super::string::copy_within;

export!(perror, strerror, strerror_r);

pub const EPERM: c_int = 1;
pub const ESRCH: c_int = 3;
pub const EBADF: c_int = 9;
pub const EAGAIN: c_int = 11;
pub const ENOMEM: c_int = 12;
pub const EBUSY: c_int = 16;
pub const EINVAL: c_int = 22;
pub const EDOM: c_int = 33;
pub const ERANGE: c_int = 34;
pub const EDEADLK: c_int = 35;
pub const EOVERFLOW: c_int = 75;
pub const ENOTSUP: c_int = 95;
pub const ETIMEDOUT: c_int = 110;

/// The only way to `errno`, for C and for this library.
#[unsafe(no_mangle)]
extern "C" fn __errno_location() -> *mut c_int {
    crate::posix::errno()
}

/// Sets the caller's `errno`.
pub fn set(number: c_int) {
    // SAFETY: the place lasts as long as the caller.
    unsafe { *__errno_location() = number };
}

/// Sets the caller's `errno`, and gives the -1 that goes with it.
pub fn fail<T: From<i8>>(number: c_int) -> T {
    set(number);
    T::from(-1)
}

fn words(number: c_int) -> Option<&'static CStr> {
    Some(match number {
        0 => c"Success",
        EPERM => c"Operation not permitted",
        2 => c"No such file or directory",
        ESRCH => c"No such process",
        4 => c"Interrupted system call",
        5 => c"Input/output error",
        6 => c"No such device or address",
        7 => c"Argument list too long",
        8 => c"Exec format error",
        EBADF => c"Bad file descriptor",
        10 => c"No child processes",
        EAGAIN => c"Resource temporarily unavailable",
        ENOMEM => c"Cannot allocate memory",
        13 => c"Permission denied",
        14 => c"Bad address",
        EBUSY => c"Device or resource busy",
        17 => c"File exists",
        18 => c"Invalid cross-device link",
        19 => c"No such device",
        20 => c"Not a directory",
        21 => c"Is a directory",
        EINVAL => c"Invalid argument",
        23 => c"Too many open files in system",
        24 => c"Too many open files",
        25 => c"Inappropriate ioctl for device",
        27 => c"File too large",
        28 => c"No space left on device",
        29 => c"Illegal seek",
        30 => c"Read-only file system",
        31 => c"Too many links",
        32 => c"Broken pipe",
        EDOM => c"Numerical argument out of domain",
        ERANGE => c"Numerical result out of range",
        EDEADLK => c"Resource deadlock avoided",
        36 => c"File name too long",
        37 => c"No locks available",
        38 => c"Function not implemented",
        39 => c"Directory not empty",
        42 => c"No message of desired type",
        61 => c"No data available",
        62 => c"Timer expired",
        71 => c"Protocol error",
        74 => c"Bad message",
        EOVERFLOW => c"Value too large for defined data type",
        84 => c"Invalid or incomplete multibyte or wide character",
        90 => c"Message too long",
        ENOTSUP => c"Operation not supported",
        105 => c"No buffer space available",
        ETIMEDOUT => c"Connection timed out",
        114 => c"Operation already in progress",
        115 => c"Operation now in progress",
        125 => c"Operation canceled",
        130 => c"Owner died",
        131 => c"State not recoverable",
        _ => return None,
    })
}

extern "C" fn strerror(number: c_int) -> *const c_char {
    words(number).unwrap_or(c"Unknown error").as_ptr()
}

/// POSIX's, which returns an error number.
extern "C" fn strerror_r(number: c_int, buffer: *mut c_char, size: usize) -> c_int {
    let fits = copy_within(buffer, strerror(number), size) < size;
    words(number).map_or(EINVAL, |_| if fits { 0 } else { ERANGE })
}

extern "C" fn perror(prefix: *const c_char) {
    // SAFETY: the program's promise, and the formats fit their arguments.
    unsafe {
        let words = strerror(*__errno_location());
        match prefix.is_null() || bytes(prefix).is_empty() {
            true => fprintf(STDERR, c"%s\n".as_ptr(), words),
            false => fprintf(STDERR, c"%s: %s\n".as_ptr(), prefix, words),
        };
    }
}
