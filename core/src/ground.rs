//! What the kernel stands on: the floor below it, and critical sections.

pub use eos_ground::*;
pub(crate) use eos_hal::{Critical, Guarded};

/// Begins a critical section: turns interrupts off, until the value is dropped and puts them back as
/// they were.
#[inline(always)]
pub(crate) fn critical() -> Critical {
    // SAFETY: in this crate a section is a local that is dropped with its scope, or handed down to
    // a function that drops it. So inner ones end first.
    unsafe { Critical::enter() }
}
