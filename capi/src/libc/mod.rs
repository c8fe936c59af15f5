//! The C library.
//!
//! The `mem*` functions, `strlen` and 64-bit division come with the Rust compiler, `<math.h>` from
//! `libm`, and `qsort`, `rand_r`, `abs` and much of `str*` from `tinyrlibc`.

/// Gives functions their names in C.
///
/// A program may define any of those names for itself. With `no_mangle` its definition would also
/// take over the calls within this library, so each name is only an alias.
macro_rules! export {
    ($($name:ident),* $(,)?) => {$(
        core::arch::global_asm!(
            concat!(".globl ", stringify!($name)),
            concat!(".set ", stringify!($name), ", {}"),
            sym $name,
        );
    )*};
}

mod ctype;
pub mod errno;
mod float;
mod getopt;
mod heap;
mod integer;
mod math;
mod parse;
mod random;
mod scanf;
mod stdin;
mod stdio;
mod string;
mod system;
mod x87;

use core::ffi::{CStr, c_char, c_int};
use core::fmt::{Write, from_fn};

use eos_system::report;

/// The bytes of a C string.
///
/// # Safety
/// It must be terminated, and outlive the slice.
unsafe fn bytes<'a>(string: *const c_char) -> &'a [u8] {
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(string) }.to_bytes()
}

#[unsafe(no_mangle)]
extern "C" fn exit(status: c_int) -> ! {
    let _call = call!(exit);
    checked!(eos_check::note_exit(_call.site));
    report::finish(status)
}

#[unsafe(no_mangle)]
extern "C" fn _Exit(status: c_int) -> ! {
    report::exit(status)
}

#[unsafe(no_mangle)]
extern "C" fn _exit(status: c_int) -> ! {
    report::exit(status)
}

#[unsafe(no_mangle)]
extern "C" fn abort() -> ! {
    report::panic_in_c(format_args!("the program has aborted"), call!(abort))
}

#[unsafe(export_name = "_eos_assertion_failed")]
extern "C" fn assert(condition: *const c_char) -> ! {
    let condition = from_fn(|out| {
        // SAFETY: the `assert` macro passes a literal.
        unsafe { bytes(condition) }.utf8_chunks().try_for_each(|chunk| {
            out.write_str(chunk.valid())?;
            chunk.invalid().iter().try_for_each(|_| out.write_char('?'))
        })
    });
    report::panic_in_c(format_args!("assertion failed: {condition}"), call!(assert))
}
