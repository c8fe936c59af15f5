//! The words that Linux programs print for error numbers.

use core::ffi::{CStr, c_char, c_int};

use super::stdio::{STDERR, fprintf};
use super::string::copy_within;
use super::{bytes, errno};

export!(perror, strerror, strerror_r);

fn words(number: c_int) -> Option<&'static CStr> {
    Some(match number {
        0 => c"Success",
        errno::EPERM => c"Operation not permitted",
        2 => c"No such file or directory",
        errno::ESRCH => c"No such process",
        4 => c"Interrupted system call",
        5 => c"Input/output error",
        6 => c"No such device or address",
        7 => c"Argument list too long",
        8 => c"Exec format error",
        errno::EBADF => c"Bad file descriptor",
        10 => c"No child processes",
        errno::EAGAIN => c"Resource temporarily unavailable",
        errno::ENOMEM => c"Cannot allocate memory",
        13 => c"Permission denied",
        14 => c"Bad address",
        errno::EBUSY => c"Device or resource busy",
        17 => c"File exists",
        18 => c"Invalid cross-device link",
        19 => c"No such device",
        20 => c"Not a directory",
        21 => c"Is a directory",
        errno::EINVAL => c"Invalid argument",
        23 => c"Too many open files in system",
        24 => c"Too many open files",
        25 => c"Inappropriate ioctl for device",
        27 => c"File too large",
        28 => c"No space left on device",
        29 => c"Illegal seek",
        30 => c"Read-only file system",
        31 => c"Too many links",
        32 => c"Broken pipe",
        errno::EDOM => c"Numerical argument out of domain",
        errno::ERANGE => c"Numerical result out of range",
        errno::EDEADLK => c"Resource deadlock avoided",
        36 => c"File name too long",
        37 => c"No locks available",
        38 => c"Function not implemented",
        39 => c"Directory not empty",
        42 => c"No message of desired type",
        61 => c"No data available",
        62 => c"Timer expired",
        71 => c"Protocol error",
        74 => c"Bad message",
        errno::EOVERFLOW => c"Value too large for defined data type",
        84 => c"Invalid or incomplete multibyte or wide character",
        90 => c"Message too long",
        errno::ENOTSUP => c"Operation not supported",
        105 => c"No buffer space available",
        errno::ETIMEDOUT => c"Connection timed out",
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
    words(number).map_or(errno::EINVAL, |_| if fits { 0 } else { errno::ERANGE })
}

extern "C" fn perror(prefix: *const c_char) {
    let words = strerror(errno::get());
    // SAFETY: the program's promise, and the formats fit their arguments.
    unsafe {
        match prefix.is_null() || bytes(prefix).is_empty() {
            true => fprintf(STDERR, c"%s\n".as_ptr(), words),
            false => fprintf(STDERR, c"%s: %s\n".as_ptr(), prefix, words),
        };
    }
}
