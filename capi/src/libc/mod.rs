//! The part of the C library that course programs lean on.
//!
//! The `mem*` functions and `strlen` come with the Rust compiler, and most of `str*` and `rand` from
//! `tinyrlibc`.

mod heap;
mod stdio;
mod string;

use core::ffi::{CStr, c_char, c_int};
use core::fmt::{Write, from_fn};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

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

/// What gcc calls for `__builtin_popcount`. Rust's runtime has its other helpers.
#[unsafe(no_mangle)]
extern "C" fn __popcountsi2(bits: u32) -> u32 {
    bits.count_ones()
}

#[unsafe(no_mangle)]
extern "C" fn __popcountdi2(bits: u64) -> u32 {
    bits.count_ones()
}

/// The `rand` of `tinyrlibc` needs 64-bit atomics, which a 486 lacks.
static RANDOM_STATE: AtomicU32 = AtomicU32::new(1);

#[unsafe(no_mangle)]
extern "C" fn srand(seed: u32) {
    RANDOM_STATE.store(seed, Relaxed);
}

#[unsafe(no_mangle)]
extern "C" fn rand() -> c_int {
    // SAFETY: with interrupts off, nothing else reaches the state.
    eos::interrupt::free(|| unsafe { tinyrlibc::rand_r(RANDOM_STATE.as_ptr()) })
}
