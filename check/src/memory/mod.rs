//! Memory mistakes: each stops the run at the access or the call that makes it.

mod access;
mod block;
pub mod buffer;
pub mod frame;
pub mod heap;
pub mod loan;
mod name;
pub mod object;
pub mod pool;
mod shadow;
pub mod unset;

use eos_hal::{Critical, memory};

pub(crate) use access::check;
pub(crate) use frame::check_stack;
pub(crate) use name::{Home, Name, Part, identity, name_hidden};

use crate::Access;

/// Makes the shadows of the memory below `end`.
///
/// # Safety
/// As for [`set_aside`](crate::arena::set_aside).
pub(crate) unsafe fn init(cs: &Critical, end: usize) {
    // SAFETY: the caller's promise.
    unsafe {
        shadow::init(cs, end);
        unset::init(cs, end);
    }
}

/// Whether an access to the word at `address` needs no check.
#[inline(always)]
pub(crate) fn is_unmarked(cs: &Critical, address: usize) -> bool {
    shadow::is_unmarked(cs, address) && unset::is_none_near(cs, address)
}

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
