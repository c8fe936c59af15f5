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

/// Where the blocks begin, live or in quarantine, and the number of each among those of its site.
pub(super) static STARTS: State<Map<usize, u32>> = State::new(Map::new_in(Arena));
/// How many each site has allocated.
static COUNTS: State<Map<usize, u32>> = State::new(Map::new_in(Arena));

/// Takes in a new block.
pub(super) fn add(cs: &Critical, block: &Block) {
    let count = |all: &mut Map<_, _>| {
        *all.entry(block.allocated.address()).and_modify(|it| *it += 1).or_insert(1)
    };
    STARTS.with(cs, |all| all.insert(block.start, COUNTS.with(cs, count)));
}

/// The number of the block that begins at `start`.
pub(super) fn number(cs: &Critical, start: usize) -> u32 {
    STARTS.with(cs, |all| all.get(&start).copied().unwrap_or(0))
}

/// Whether this site has allocated more than one.
pub(super) fn has_several(cs: &Critical, site: Site) -> bool {
    COUNTS.with(cs, |all| all.get(&site.address()).is_some_and(|&count| count > 1))
}

/// The block that begins at `start`.
pub(super) fn block_at(cs: &Critical, start: usize) -> Option<Block> {
    // SAFETY: `heap::allocate` wrote a record before each.
    STARTS.with(cs, |all| all.contains_key(&start)).then(|| unsafe { record_of(start).read() })
}

/// The block to which this byte belongs, or in whose zones it lies.
pub(super) fn block_around(cs: &Critical, address: usize) -> Option<Block> {
    let neighbours = |all: &mut Map<usize, u32>| {
        [all.range(..=address).next_back(), all.range(address..).next()]
            .map(|it| it.map(|it| *it.0))
    };
    let starts = (!STARTS.is_busy()).then(|| STARTS.with(cs, neighbours))?;
    let holds = |Block { whole: (memory, layout), .. }: &Block| {
        address.wrapping_sub(memory.addr().get()) < layout.size()
    };
    starts.into_iter().filter_map(|start| block_at(cs, start?)).find(holds)
}
