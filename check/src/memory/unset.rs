//! Bytes from `malloc` that nothing has written. Ours are zeros, but a program may not count on that elsewhere.

use core::ops::Range;

use eos_core::base::call::Call;
use eos_hal::{Critical, Guarded};
use eos_system::report::say;

use super::name::{Name, Part};
use crate::order::history::words;
use crate::{Access, arena, critical, notice};

/// A larger block would take too long to mark.
const LARGEST: usize = 1 << 20;

/// A bit for each byte. Empty unless the program is instrumented.
static BITS: Guarded<&[Guarded<u8>]> = Guarded::new(&[]);

/// Makes room for the memory below `end`.
///
/// # Safety
/// As for [`arena::set_aside`].
pub(super) unsafe fn init(cs: &Critical, end: usize) {
    // On the largest machines, the checker has little memory to spare.
    let end = end.min(128 << 20);
    // SAFETY: the caller's promise, and the memory is ours for good.
    BITS.set(cs, unsafe {
        core::slice::from_raw_parts(arena::set_aside(end / 8).as_ptr().cast(), end / 8)
    });
}

/// The cells for the words of `range`, each with the bits of those bytes.
fn cells(cs: &Critical, range: Range<usize>) -> impl Iterator<Item = (&Guarded<u8>, u8)> {
    words(range)
        .map_while(|(word, bytes)| Some((BITS.get(cs).get(word / 8)?, (bytes as u8) << (word & 4))))
}

/// Whether all the bytes near `address` have been written.
#[inline(always)]
pub(super) fn is_none_near(cs: &Critical, address: usize) -> bool {
    BITS.get(cs).get(address / 8).is_none_or(|bits| bits.get(cs) == 0)
}

/// Nothing has written these bytes of a new block.
pub fn mark(range: Range<usize>) {
    let cs = &critical();
    if range.len() <= LARGEST {
        cells(cs, range).for_each(|(cell, bits)| cell.update(cs, |old| old | bits));
    }
}

/// These bytes are written, or freed.
pub(crate) fn clear(cs: &Critical, range: Range<usize>) {
    // A plain scan is quicker, and a page that is never written need not be put back for the next seed.
    let all = BITS.get(cs).get(range.start / 8..range.end.div_ceil(8).min(BITS.get(cs).len()));
    if all.is_some_and(|all| all.iter().any(|bits| bits.get(cs) != 0)) {
        cells(cs, range).for_each(|(cell, bits)| cell.update(cs, |old| old & !bits));
    }
}

/// The library writes some things unseen. But then they are no longer zeros, or end a text that is not.
fn is_unset(cs: &Critical, range: Range<usize>) -> bool {
    // SAFETY: it is asked only of a block's bytes, and of the one before them.
    let is_zero =
        |address| unsafe { core::ptr::with_exposed_provenance::<u8>(address).read_volatile() } == 0;
    let is_marked = |range| {
        cells(cs, range)
            .fold(None, |all, (cell, bits)| Some(all != Some(false) && cell.get(cs) & bits == bits))
            == Some(true)
    };
    let before = range.start - 1;
    is_marked(range.clone())
        && range.clone().all(is_zero)
        && (range.len() > 1 || !is_marked(before..before + 1) || is_zero(before))
}

/// Takes in an access of the program's own. To copy a whole structure is no mistake, whatever it has left unset.
#[inline(always)]
pub(super) fn check(cs: &Critical, access: &Access) {
    if access.writes {
        clear(cs, access.range());
    } else if access.bytes <= 8 && !is_none_near(cs, access.address) && is_unset(cs, access.range())
    {
        notice::once(cs, access.site, &|| {
            say!(
                "warning: unset memory: this reads {}, which nothing has written",
                Part(access.address)
            );
            notice::tell_place(access.site);
            say!(
                "  help: set it after malloc, or use calloc; on other systems, malloc does not give zeros"
            );
        });
    }
}

/// A call takes these bytes for a static initialiser, and is about to set up the object of this `kind` there.
pub fn check_object(range: Range<usize>, kind: &str, call: Call) {
    let cs = &critical();
    if is_unset(cs, range.clone()) {
        notice::once(cs, call.site, &|| {
            say!("warning: unset memory: the {kind} {} was never set up", Name(range.start));
            notice::tell_place(call.site);
            say!(
                "  help: call its init function after malloc; on other systems, malloc does not give zeros"
            );
        });
    }
}
