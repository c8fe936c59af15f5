//! Blocks from `malloc`. Each lies between two zones that may not be touched, and one that is freed
//! is kept from use for a while.

use core::alloc::Layout;
use core::ptr::NonNull;

use eos_core::base::call::{Call, Site};
use eos_hal::{Critical, Guarded};
use eos_system::heap;
use eos_system::report::{self, Shown};
use heapless::Deque;

use super::block::{self, Block, STARTS, ZONE, block_around, block_at, record_of};
use super::name::tell_earlier;
use super::shadow::{self, Mark};
use super::{object, pool, unset};
use crate::order::history;
use crate::program::is_the_librarys;
use crate::state::State;
use crate::{Access, critical};

/// Freed blocks are used again when together they have more bytes than this.
const QUARANTINE_BYTES: usize = 1 << 20;

static QUARANTINE: State<Deque<usize, 4096>> = State::new(Deque::new());
static BYTES_IN_QUARANTINE: Guarded<usize> = Guarded::new(0);

/// How many bytes of a block follow `address`, if they are fewer than `wanted`.
pub(super) fn room_at(cs: &Critical, address: usize, wanted: usize) -> Option<usize> {
    let (end, mark) = shadow::first(cs, address..address.saturating_add(wanted))?;
    (mark == Mark::AfterBlock).then(|| end - address)
}

/// Allocates a block of zeros.
pub fn allocate(layout: Layout, call: Call) -> Option<NonNull<u8>> {
    let (bytes, before) = (layout.size(), layout.align().max(ZONE));
    let whole = Layout::from_size_align(bytes.checked_add(before + ZONE)?, layout.align()).ok()?;
    let cs = &critical();
    let memory = heap::allocate(whole).or_else(|| {
        while release_oldest(cs) {}
        heap::allocate(whole)
    })?;
    let start = memory.expose_provenance().get() + before;
    let allocated = if is_the_librarys(call.site) { Site::UNKNOWN } else { call.site };
    let block = Block { start, allocated, bytes, freed: None, whole: (memory, whole) };
    block::add(cs, &block);
    history::forget(cs, start..start + bytes);
    shadow::set(cs, start - before..start, Some(Mark::BeforeBlock));
    shadow::set(cs, start + bytes..start + bytes + ZONE, Some(Mark::AfterBlock));
    // SAFETY: the memory is ours, and the record lies in the zone before the block.
    unsafe {
        memory.write_bytes(0, whole.size());
        record_of(start).write(block);
        Some(memory.add(before))
    }
}

/// The size of a live block. Any other pointer is reported.
pub fn size_of_block(start: usize, call: Call) -> usize {
    match block_at(&critical(), start) {
        Some(Block { freed: None, bytes, .. }) => bytes,
        Some(block) => {
            let cause =
                format_args!("freed twice: this block of {} bytes is already free", block.bytes);
            report::fail_with(cause, call.site, Shown::AsPlace, &|| block.tell_history())
        }
        None => report::misuse::invalid_free(call, start),
    }
}

/// Frees a live block. Any other pointer is reported.
pub(crate) fn free(start: usize, call: Call) {
    let cs = &critical();
    let bytes = size_of_block(start, call);
    pool::forget_within(cs, &(start..start + bytes));
    object::free(cs, start..start + bytes, call.site);
    // SAFETY: the block is live, so it has its record.
    unsafe { (*record_of(start)).freed = Some(call.site) };
    shadow::set(cs, start..start + bytes, Some(Mark::Freed));
    unset::clear(cs, start..start + bytes);
    while BYTES_IN_QUARANTINE.get(cs) > QUARANTINE_BYTES || QUARANTINE.with(cs, |it| it.is_full()) {
        release_oldest(cs);
    }
    BYTES_IN_QUARANTINE.update(cs, |all| all + bytes);
    _ = QUARANTINE.with(cs, |blocks| blocks.push_back(start));
}

/// Returns whether there was a block in quarantine.
fn release_oldest(cs: &Critical) -> bool {
    let oldest = QUARANTINE.with(cs, Deque::pop_front).and_then(|start| block_at(cs, start));
    let Some(Block { start, bytes, whole: (memory, layout), .. }) = oldest else { return false };
    STARTS.with(cs, |all| all.remove(&start));
    BYTES_IN_QUARANTINE.update(cs, |all| all - bytes);
    shadow::set(cs, memory.addr().get()..memory.addr().get() + layout.size(), None);
    // SAFETY: the heap gave this memory with this layout, and the program has freed it.
    unsafe { heap::free(memory, layout) };
    true
}

/// Reports an access that touches a freed block, or the zone around one.
pub(super) fn check(cs: &Critical, access: &Access) {
    let first = shadow::first(cs, access.range());
    if let Some((address, Mark::BeforeBlock | Mark::AfterBlock | Mark::Freed)) = first {
        fail(cs, access, address);
    }
}

/// Reports a terminator that has been found only past the end of a block.
pub(super) fn check_terminator(cs: &Critical, text: &Access) {
    let is_past = shadow::at(cs, text.address) == Some(Mark::AfterBlock);
    if let Some(block @ Block { freed: None, .. }) =
        is_past.then(|| block_around(cs, text.address)).flatten()
    {
        report::set_help("end the text with '\\0', and allocate one byte more for that");
        let cause = format_args!(
            "overrun: %s reads past a block of {} bytes, which has no terminator",
            block.bytes
        );
        report::fail_with(cause, text.site, Shown::AsPlace, &|| block.tell_history());
    }
}

/// Reports an access whose byte at `address` is marked as the heap's.
pub(super) fn fail(cs: &Critical, access: &Access, address: usize) {
    let Some(block @ Block { start, bytes, .. }) = block_around(cs, address) else { return };
    let (verb, offset) = (access.verb(), address.wrapping_sub(start) as isize);
    let cause = match block.freed {
        Some(_) => {
            format_args!("use after free: this {verb}s a block of {bytes} bytes that is free")
        }
        None => format_args!("overrun: this {verb}s byte {offset} of a block of {bytes} bytes"),
    };
    report::fail_with(cause, access.site, Shown::AsPlace, &|| block.tell_history());
}

impl Block {
    fn tell_history(&self) {
        tell_earlier("allocated", self.allocated);
        self.freed.inspect(|&site| tell_earlier("freed", site));
    }
}
