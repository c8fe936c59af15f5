//! The record that each block from `malloc` has, and finding it from an address.

use core::alloc::Layout;
use core::ptr::{self, NonNull};

use eos_core::base::call::Site;
use eos_hal::{Critical, memory};

use super::shadow::{self, Mark};

/// The bytes after a block, and the least before it.
pub(super) const ZONE: usize = 32;

/// Lies just before its block.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub start: usize,
    pub allocated: Site,
    pub bytes: usize,
    pub freed: Option<Site>,
    /// What the heap gave, zones included.
    pub whole: (NonNull<u8>, Layout),
}

const _: () = assert!(size_of::<Block>() <= ZONE);

pub(super) fn record_of(start: usize) -> *mut Block {
    ptr::with_exposed_provenance_mut(start - ZONE)
}

/// The block that begins at `start`, live or in quarantine.
pub(super) fn block_at(cs: &Critical, start: usize) -> Option<Block> {
    let is_before = |address| shadow::at(cs, address) == Some(Mark::BeforeBlock);
    let is_start =
        start.is_multiple_of(4) && start > ZONE && is_before(start - 1) && !is_before(start);
    // SAFETY: `heap::allocate` wrote a record at the end of each such zone.
    is_start.then(|| unsafe { record_of(start).read() })
}

/// The block to which this byte belongs, or in whose zones it lies.
pub(super) fn block_around(cs: &Critical, address: usize) -> Option<Block> {
    let heap = memory::spare();
    let word = heap.contains(&address).then_some(address & !3)?;
    if shadow::at(cs, address) == Some(Mark::BeforeBlock) {
        return (word..heap.end).step_by(4).find_map(|start| block_at(cs, start));
    }
    let block = (heap.start..=word).rev().step_by(4).find_map(|start| block_at(cs, start))?;
    (address < block.start + block.bytes + ZONE).then_some(block)
}
