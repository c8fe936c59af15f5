//! The record that each block from `malloc` has, and finding it from an address.

use core::alloc::Layout;
use core::ptr::{self, NonNull};

use eos_core::base::call::Site;
use eos_hal::Critical;

use crate::arena::{Arena, Map};
use crate::state::State;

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

/// Where the blocks begin, live or in quarantine.
pub(super) static STARTS: State<Map<usize, ()>> = State::new(Map::new_in(Arena));

/// The block that begins at `start`.
pub(super) fn block_at(cs: &Critical, start: usize) -> Option<Block> {
    // SAFETY: `heap::allocate` wrote a record before each.
    STARTS.with(cs, |all| all.contains_key(&start)).then(|| unsafe { record_of(start).read() })
}

/// The block to which this byte belongs, or in whose zones it lies.
pub(super) fn block_around(cs: &Critical, address: usize) -> Option<Block> {
    let neighbours = |all: &mut Map<usize, ()>| {
        [all.range(..=address).next_back(), all.range(address..).next()]
            .map(|it| it.map(|it| *it.0))
    };
    let starts = (!STARTS.is_busy()).then(|| STARTS.with(cs, neighbours))?;
    let holds = |Block { whole: (memory, layout), .. }: &Block| {
        address.wrapping_sub(memory.addr().get()) < layout.size()
    };
    starts.into_iter().filter_map(|start| block_at(cs, start?)).find(holds)
}
