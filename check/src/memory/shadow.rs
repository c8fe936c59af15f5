//! Shadow memory: a byte for each word of the program's, which says what lies there.

use core::ops::Range;

use eos_hal::{Critical, Guarded, memory};
use eos_system::report;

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
}

const MARKS: [Option<Mark>; 6] = {
    use Mark::*;
    [None, Some(Object), Some(BeforeBlock), Some(AfterBlock), Some(Freed), Some(InPool)]
};

/// Each byte has a mark in its high half, and in its low half a bit for each byte that is so marked.
/// The index is the word's address. Empty unless the program is instrumented.
static SHADOW: Guarded<&[Guarded<u8>]> = Guarded::new(&[]);

/// # Safety
/// Call once, before anything uses the spare memory.
pub(crate) unsafe fn init(cs: &Critical) {
    let words = memory::writable().end / 4;
    // SAFETY: the caller's promise. QEMU, on which alone this runs, starts with its memory zero.
    let Some(start) = (unsafe { memory::set_aside(words) }) else {
        report::refuse(format_args!("a checked run needs a quarter more memory; see --memory"));
    };
    // SAFETY: the memory is ours for good.
    SHADOW.set(cs, unsafe { core::slice::from_raw_parts(start.cast(), words) });
}

/// The shadow of each word that `range` touches, with the word's address and the bits of the bytes.
#[inline(always)]
fn words(cs: &Critical, range: Range<usize>) -> impl Iterator<Item = (&Guarded<u8>, usize, u8)> {
    let shadow = SHADOW.get(cs);
    let end = if range.is_empty() { 0 } else { range.end.div_ceil(4).min(shadow.len()) };
    (range.start / 4..end).map(move |index| {
        let word = 4 * index;
        let (from, to) = (range.start.saturating_sub(word), (range.end - word).min(4));
        (&shadow[index], word, (1 << to) - (1 << from))
    })
}

/// Marks the bytes of `range`, or with `None` frees them for any use.
pub(super) fn set(cs: &Critical, range: Range<usize>, mark: Option<Mark>) {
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

/// The first marked byte of `range`.
#[inline(always)]
pub(super) fn first(cs: &Critical, range: Range<usize>) -> Option<(usize, Mark)> {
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
