//! The blocks of pools. They lie side by side, so an overrun is seen when it reaches a free block,
//! or is made by a call.

use core::ops::Range;

use eos_core::base::call::{Call, Site};
use eos_core::base::misuse::address;
use eos_core::comm;
use eos_hal::Critical;
use eos_system::report::{self, Object, Shown};
use heapless::Vec;
use heapless::index_map::FnvIndexMap;

use super::name::tell_earlier;
use super::object;
use super::shadow::{self, Mark};
use crate::state::State;
use crate::{Access, critical, is_instrumented};

#[derive(Clone)]
struct Pool {
    address: usize,
    memory: Range<usize>,
    block_size: usize,
}

impl Pool {
    fn block_around(&self, address: usize) -> Range<usize> {
        let start = address - (address - self.memory.start) % self.block_size;
        start..start + self.block_size
    }
}

/// Those that find no room are not watched.
static POOLS: State<Vec<Pool, 64>> = State::new(Vec::new());
/// Where each block was last allocated or freed, as far as there is room.
static SITES: State<FnvIndexMap<usize, Site, 4096>> = State::new(FnvIndexMap::new());

fn pool_around(cs: &Critical, address: usize) -> Option<Pool> {
    POOLS.with(cs, |pools| pools.iter().find(|pool| pool.memory.contains(&address)).cloned())
}

/// A pool has been set up with this memory.
pub fn watch(pool: &comm::Pool, memory: *mut [u8]) {
    let (cs, address, block_size) = (&critical(), address(pool), pool.block_size);
    let memory = memory.addr()..memory.addr() + memory.len();
    let is_replaced = |old: &Pool| {
        old.address == address || old.memory.start < memory.end && memory.start < old.memory.end
    };
    while let Some(old) = POOLS.with(cs, |all| Some(all.remove(all.iter().position(is_replaced)?)))
    {
        object::give_up(cs, old.memory);
    }
    let pool = Pool { address, memory: memory.clone(), block_size };
    if is_instrumented() && POOLS.with(cs, |pools| pools.push(pool).is_ok()) {
        shadow::set(cs, memory, Some(Mark::InPool));
    }
}

/// The memory in `range` is given up, with any pool that lies wholly there.
pub(super) fn forget_within(cs: &Critical, range: &Range<usize>) {
    POOLS.with(cs, |pools| {
        pools.retain(|pool| pool.memory.start < range.start || range.end < pool.memory.end)
    });
}

/// The block at `start` has been handed out.
pub fn allocate(start: usize, call: Call) {
    let cs = &critical();
    if let Some(pool) = pool_around(cs, start) {
        shadow::set(cs, pool.block_around(start), None);
        _ = SITES.with(cs, |sites| sites.insert(start, call.site));
    }
}

/// The block at `start` is about to go back to `pool`, which refuses foreign ones.
pub fn free(pool: &comm::Pool, start: usize, call: Call) {
    let (cs, address) = (&critical(), address(pool));
    let is_its = |pool: &Pool| pool.address == address && pool.block_around(start).start == start;
    let Some(pool) = pool_around(cs, start).filter(is_its) else { return };
    let earlier = SITES.with(cs, |sites| sites.insert(start, call.site).ok().flatten());
    if let Some(freed) = earlier.filter(|_| shadow::at(cs, start) == Some(Mark::InPool)) {
        let cause =
            format_args!("freed twice: this block is already free in the pool {}", Object(address));
        report::fail_with(cause, call.site, Shown::AsPlace, &|| tell_earlier("freed", freed));
    }
    object::free(cs, pool.block_around(start), call.site);
    shadow::set(cs, pool.block_around(start), Some(Mark::InPool));
}

/// How many bytes of a pool's block follow `address`.
pub(super) fn room_at(cs: &Critical, address: usize) -> Option<usize> {
    let is_out = shadow::at(cs, address) != Some(Mark::InPool);
    pool_around(cs, address).filter(|_| is_out).map(|pool| pool.block_around(address).end - address)
}

/// Reports an access whose byte at `address` lies in a free block.
pub(super) fn check_use(cs: &Critical, access: &Access, address: usize) {
    let Some(pool) = pool_around(cs, address) else { return };
    let site_of = |block: usize| SITES.with(cs, |sites| sites.get(&block).copied());
    let (verb, name, block) =
        (access.verb(), Object(pool.address), pool.block_around(address).start);
    let before = block.wrapping_sub(pool.block_size);
    let follows_live_block =
        block > pool.memory.start && shadow::at(cs, before) != Some(Mark::InPool);
    let freed = site_of(block);
    let cause = match freed {
        Some(_) => format_args!("use after free: this {verb}s a free block of the pool {name}"),
        None => {
            format_args!("overrun: this {verb}s a block that the pool {name} has not handed out")
        }
    };
    report::fail_with(cause, access.site, Shown::AsPlace, &|| {
        freed.inspect(|&site| tell_earlier("freed", site));
        if let Some(place) = site_of(before).filter(|_| follows_live_block).and_then(Site::place) {
            let (bytes, at) = (pool.block_size, report::At(place));
            report::say!("  the block of {bytes} bytes before it was allocated at {at}");
        }
    });
}
