//! The lowest floor: plain data, which knows nothing of tasks, and critical sections.
//!
//! The kernel tells the crates above it of [calls](call), [misuse] and [events](trace) in these terms.

pub mod call;
pub mod list;
pub mod misuse;
pub mod priority;
pub mod tag;
pub mod timeout;
pub mod trace;

pub use call::{Call, Caller};
pub(crate) use eos_hal::{Critical, Guarded};
pub use list::{Link, Linked, Ring};
pub use misuse::{Misuse, address};
pub use priority::Priority;
pub use tag::Tag;
pub use timeout::{TimedOut, Timeout};

/// Begins a critical section: turns interrupts off, until the value is dropped and puts them back as
/// they were.
pub(crate) fn critical() -> Critical {
    // SAFETY: in this crate a section is a local that is dropped with its scope, or handed down to
    // a function that drops it. So inner ones end first.
    unsafe { Critical::enter() }
}
