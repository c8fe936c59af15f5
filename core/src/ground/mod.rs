//! The lowest floor: plain data, which knows nothing of tasks.

pub mod call;
pub mod list;
pub mod misuse;
pub mod priority;
pub mod timeout;
pub mod trace;

pub(crate) use call::{Call, Caller};
pub use eos_hal::tag;
pub(crate) use eos_hal::{Critical, Guarded, tag::Tag};
pub(crate) use list::{Chain, Link, Ring};
pub(crate) use misuse::{Misuse, address};
pub(crate) use priority::Priority;
pub(crate) use timeout::{Limit, TimedOut, Timeout};

/// Begins a critical section: turns interrupts off, until the value is dropped and puts them back as
/// they were.
#[inline(always)]
pub(crate) fn critical() -> Critical {
    // SAFETY: in this crate a section is a local that is dropped with its scope, or handed down to
    // a function that drops it. So inner ones end first.
    unsafe { Critical::enter() }
}
