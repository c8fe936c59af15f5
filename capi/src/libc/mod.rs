//! The C library.
//!
//! The `mem*` functions, `strlen` and 64-bit division come with the Rust compiler, `<math.h>` from
//! `libm`, and `qsort`, `rand_r`, `abs` and much of `str*` from `tinyrlibc`.

/// Gives functions their names in C.
///
/// A program may define any of those names for itself. With `no_mangle` its definition would also
/// take over the calls within this library, so the name is only an alias.
macro_rules! export {
    ($($name:ident),* $(,)?) => {$(
        core::arch::global_asm!(
            concat!(".globl ", stringify!($name)),
            concat!(".set ", stringify!($name), ", {}"),
            sym $name,
        );
    )*};
}

/// Defines and exports functions that are one expression each.
macro_rules! functions {
    ($($visibility:vis $name:ident($($argument:ident: $type:ty),*) -> $result:ty = $value:expr;)*) => {$(
        export!($name);
        $visibility extern "C" fn $name($($argument: $type),*) -> $result {
            $value
        }
    )*};
}

mod ctype;
pub mod errno;
mod exit;
mod float;
mod getopt;
mod heap;
mod helpers;
mod integer;
mod math;
mod parse;
mod random;
mod scanf;
mod stdin;
mod stdio;
mod strerror;
mod string;
mod system;
mod x87;

use core::ffi::{CStr, c_char};

/// The bytes of a C string.
///
/// # Safety
/// It must be terminated, and outlive the slice.
unsafe fn bytes<'a>(string: *const c_char) -> &'a [u8] {
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(string) }.to_bytes()
}
