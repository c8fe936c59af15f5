//! The kernel as a library for C programs: `<core/eos.h>`, POSIX threads and a small C library.
//!
//! For `<core/eos.h>` this layer converts types and decides nothing; the header documents each function.
//! The primitives that only POSIX has are written here, on the kernel's one wait. A C program is trusted
//! with its pointers, as far as [`object`] cannot check them; that is "the program's promise" in the
//! reasons given for `unsafe` here.
//!
//! Imports run down this list:
//!
//! - [`layout`] holds the headers against the Rust structures.
//! - [`posix`] has threads, their primitives and clocks, and starts a `main`.
//! - [`libc`] is the C library.
//! - [`task`], [`sync`], [`comm`], [`time`], [`interrupt`] and [`device`] make up `<core/eos.h>`.
//! - [`object`] checks C's pointers, and has `watched` show new objects to the checker.
//! - [`tagged`] tells an object from garbage, and [`in_use`] whether the kernel needs it.
//! - `instrumented` takes the calls that the compiler adds in a checked build.

#![no_std]
#![feature(c_variadic, link_llvm_intrinsics)]
#![expect(internal_features, reason = "nothing else gives a return address")]

// It brings the entry point and the panic handler.
extern crate eos;

use eos_core::base::{Call, Caller};
use eos_hal::Critical;

/// The caller of the enclosing function, which has this name.
macro_rules! caller {
    ($name:ident) => {{
        // Only a function's own name will do.
        _ = $name;
        $crate::CallerOf::announce(&stringify!($name))
    }};
}

/// The call that the enclosing function is serving.
macro_rules! call {
    ($name:ident) => {
        eos_core::base::Caller::call(caller!($name))
    };
}

/// Statements that only the kernel with the checker has.
macro_rules! checked {
    ($($statement:tt)*) => {
        #[cfg(feature = "trace")]
        {
            $($statement)*
        }
    };
}

mod comm;
mod device;
mod in_use;
#[cfg(feature = "trace")]
mod instrumented;
mod interrupt;
mod layout;
#[macro_use]
mod libc;
mod object;
mod posix;
mod sync;
mod tagged;
mod task;
mod time;
#[cfg(feature = "trace")]
mod watched;

/// Turns interrupts off, until the value is dropped and puts them back as they were.
#[inline(always)]
fn critical() -> Critical {
    // SAFETY: a section is a local that is dropped with its scope, or handed down to a function that
    // drops it. So inner ones end first.
    unsafe { Critical::enter() }
}

#[derive(Clone, Copy)]
struct CallerOf(&'static &'static str);

impl CallerOf {
    #[inline(always)]
    fn announce(name: &'static &'static str) -> Self {
        checked!(Self(name).call().announce(););
        Self(name)
    }
}

impl Caller for CallerOf {
    #[inline(always)]
    fn call(self) -> Call {
        // SAFETY: the address that a function returns to lies in code.
        unsafe { Call::from_c(self.0, return_address(0)) }
    }
}

unsafe extern "C" {
    #[link_name = "llvm.returnaddress"]
    fn return_address(frames_up: i32) -> *const ();
}
