//! The kernel as a library for C programs: `<core/eos.h>`, and a small C library.
//!
//! This layer converts types and decides nothing. The header documents each function. A C program is
//! trusted with its pointers, as far as [`object`] cannot check them; that is "the program's promise"
//! in the reasons given for `unsafe` here.

#![no_std]
#![feature(c_variadic, link_llvm_intrinsics)]
#![expect(internal_features, reason = "nothing else gives a return address")]

/// The call that the enclosing function is serving, with its return address.
macro_rules! call {
    ($name:ident) => {{
        // Only a function's own name will do.
        _ = $name;
        // SAFETY: the address that a function returns to lies in code.
        unsafe { eos_core::call::Call::from_c(&stringify!($name), $crate::return_address(0)) }
    }};
}

mod comm;
mod interrupt;
mod layout;
mod libc;
mod object;
mod sync;
mod task;
mod time;

unsafe extern "C" {
    #[link_name = "llvm.returnaddress"]
    fn return_address(frames_up: i32) -> *const ();
}
