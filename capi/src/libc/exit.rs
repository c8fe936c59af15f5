//! The ways in which a program ends itself.

use core::ffi::{c_char, c_int};
use core::fmt::{Write, from_fn};

use eos_system::report;

use super::bytes;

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
