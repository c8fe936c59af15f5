//! Memory mistakes: each stops the run at the access or the call that makes it.

mod access;
mod block;
pub mod buffer;
pub mod frame;
pub mod heap;
mod name;
pub mod object;
pub mod pool;
mod shadow;

use eos_hal::memory;

pub(crate) use access::check;
pub(crate) use frame::check_stack;
pub(crate) use name::{Name, Part, identity, name_hidden};
pub(crate) use shadow::{init, is_unmarked};

use crate::Access;

/// Whether an address lies in memory that the program may write.
#[inline(always)]
pub(crate) fn is_data(address: usize) -> bool {
    (memory::writable().start..memory::spare().end).contains(&address)
}

/// The part of an access to [data](is_data) that stays within it. The rest is about to fault.
#[inline(always)]
pub(crate) fn clipped(access: &Access) -> Access {
    Access {
        bytes: access.bytes.min(memory::spare().end.saturating_sub(access.address)),
        ..*access
    }
}

/// The word at an address, or zero if there is no memory.
pub(crate) fn peek(address: usize) -> u32 {
    let word = core::ptr::with_exposed_provenance::<u32>(address & !3);
    // SAFETY: the word is aligned and mapped.
    if memory::is_readable(word.addr(), 4) { unsafe { word.read_volatile() } } else { 0 }
}
