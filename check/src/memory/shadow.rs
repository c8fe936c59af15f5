//! Shadow memory: a byte for each word of the program's, which says what lies there.

use core::ops::Range;

use eos_hal::{Critical, Guarded};

use crate::arena;
use crate::order::history;

/// What lies in a word that the program may not use freely.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    /// Part of a kernel object.
    Object = 1,
    /// Before a block from the heap.
    BeforeBlock,
    /// After one.
    AfterBlock,
    /// A block that has gone back to the heap.
    Freed,
    /// A free block of a pool.
    InPool,
    /// A frame that has ended, while another task has a pointer into it.
    Gone,
}

const MARKS: [Option<Mark>; 7] = {
    use Mark::*;
    [None, Some(Object), Some(BeforeBlock), Some(AfterBlock), Some(Freed), Some(InPool), Some(Gone)]
};

/// Each byte has a mark in its high half, and in its low half a bit for each byte that is so marked.
/// The index is the word's address. Empty unless the program is instrumented.
static SHADOW: Guarded<&[Guarded<u8>]> = Guarded::new(&[]);

/// Makes the shadow of the memory below `end`.
///
/// # Safety
/// As for [`arena::set_aside`].
pub(super) unsafe fn init(cs: &Critical, end: usize) {
    // SAFETY: the caller's promise, and the memory is ours for good.
    SHADOW.set(cs, unsafe {
        core::slice::from_raw_parts(arena::set_aside(end / 4).as_ptr().cast(), end / 4)
    });
}

/// The shadow of each word that `range` touches, with the word's address and the bits of the bytes.
#[inline(always)]
fn words(cs: &Critical, range: Range<usize>) -> impl Iterator<Item = (&Guarded<u8>, usize, u8)> {
    let shadow = SHADOW.get(cs);
    history::words(range)
        .map_while(|(word, bytes)| Some((shadow.get(word / 4)?, word, bytes as u8)))
}

/// Marks the bytes of `range`, or with `None` frees them for any use.
pub(super) fn set(cs: &Critical, range: Range<usize>, mark: Option<Mark>) {
    // So no access to them counts as a repeat, which would not be checked.
    history::forget(cs, range.clone());
    for (shadow, _, bytes) in words(cs, range) {
        let old = shadow.get(cs) & 0xF;
        let new = match mark {
            Some(mark) => (mark as u8) << 4 | old | bytes,
            None if old & !bytes == 0 => 0,
            None => shadow.get(cs) & !bytes,
        };
        // A page that is never written need not be put back for the next seed.
        if new != shadow.get(cs) {
            shadow.set(cs, new);
        }
    }
}

/// Takes this mark from the words of `range` that have it.
pub(super) fn unmark(cs: &Critical, range: Range<usize>, mark: Mark) {
    words(cs, range).filter(|it| it.0.get(cs) >> 4 == mark as u8).for_each(|it| it.0.set(cs, 0));
}

/// The first marked byte of `range`.
#[inline(always)]
pub(super) fn first(cs: &Critical, range: Range<usize>) -> Option<(usize, Mark)> {
    // Mostly there is none, which a plain scan finds sooner.
    let marks = SHADOW.get(cs).get(range.start / 4..range.end.div_ceil(4));
    if marks.is_some_and(|marks| marks.iter().all(|word| word.get(cs) == 0)) {
        return None;
    }
    words(cs, range).find_map(|(shadow, word, bytes)| {
        let marked = shadow.get(cs) & bytes;
        let mark = MARKS[usize::from((marked != 0).then(|| shadow.get(cs) >> 4)?)]?;
        Some((word + marked.trailing_zeros() as usize, mark))
    })
}

/// The mark of one byte.
pub(super) fn at(cs: &Critical, address: usize) -> Option<Mark> {
    first(cs, address..address.saturating_add(1)).map(|(_, mark)| mark)
}

/// Whether no byte of the word at `address` has a mark.
#[inline(always)]
pub(super) fn is_unmarked(cs: &Critical, address: usize) -> bool {
    SHADOW.get(cs).get(address / 4).is_some_and(|marks| marks.get(cs) == 0)
}
