//! Error numbers, and `errno`.

use core::ffi::c_int;

use eos_hal::Guarded;
use eos_system::thread::Thread;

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

/// The only way to `errno`, for C and for this library. All code that is no thread shares one.
#[unsafe(no_mangle)]
extern "C" fn __errno_location() -> *mut c_int {
    static SHARED: Guarded<c_int> = Guarded::new(0);
    Thread::current().map_or(&SHARED, |thread| &thread.errno).as_ptr()
}

/// The caller's `errno`.
pub fn get() -> c_int {
    // SAFETY: the place lasts as long as the caller.
    unsafe { *__errno_location() }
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
