//! The checker's own heap. It lies apart from the program's, which so runs out when it would anyway.

use core::alloc::{AllocError, Allocator, Layout};
use core::ptr::NonNull;

use eos_hal::{Critical, Guarded, memory};
use eos_system::report;
use rlsf::Tlsf;

use crate::critical;
use crate::state::State;

static HEAP: State<Tlsf<'static, u32, u16, 28, 16>> = State::new(Tlsf::new());
static UNUSED: Guarded<Option<NonNull<[u8]>>> = Guarded::new(None);

/// Allocates from that heap.
#[derive(Clone, Copy)]
pub(crate) struct Arena;

pub(crate) type Vec<T> = alloc::vec::Vec<T, Arena>;
pub(crate) type Box<T> = alloc::boxed::Box<T, Arena>;
pub(crate) type Map<K, V> = alloc::collections::BTreeMap<K, V, Arena>;

/// Leaves the top of the spare memory unused. QEMU's firmware has worked there, so that alone is not zero.
///
/// # Safety
/// Nothing may have used the spare memory.
pub(crate) unsafe fn skip_firmware_scratch() {
    // On a large machine, SeaBIOS keeps 16 MiB for its tables at first, and works below those.
    let mib = if memory::spare().end > 240 << 20 { 20 } else { 2 };
    // SAFETY: the caller's promise.
    unsafe { set_aside(mib << 20) };
}

/// Takes `bytes` bytes of zeros from the spare memory, for good.
///
/// # Safety
/// Nothing may have used the spare memory, and [`skip_firmware_scratch`] must have come first.
pub(crate) unsafe fn set_aside(bytes: usize) -> NonNull<u8> {
    // SAFETY: the caller's promise.
    unsafe { memory::set_aside(bytes) }.and_then(NonNull::new).unwrap_or_else(|| run_out())
}

/// Keeps the spare memory from `start` on for the heap. That stays zero until it is first used.
///
/// # Safety
/// As for [`set_aside`].
pub(crate) unsafe fn init(cs: &Critical, start: usize) {
    let bytes = memory::spare().end.saturating_sub(start);
    // SAFETY: the caller's promise.
    UNUSED.set(cs, Some(NonNull::slice_from_raw_parts(unsafe { set_aside(bytes) }, bytes)));
}

pub(crate) fn run_out() -> ! {
    report::refuse(format_args!("the checker has run out of memory of its own; see --memory"))
}

// SAFETY: a block stays valid until it is deallocated, and every `Arena` is the same heap.
unsafe impl Allocator for Arena {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        let cs = &critical();
        let block = HEAP.with(cs, |heap| {
            // SAFETY: the memory is ours for good.
            UNUSED.replace(cs, None).map(|memory| unsafe { heap.insert_free_block_ptr(memory) });
            heap.allocate(layout)
        });
        Ok(NonNull::slice_from_raw_parts(block.unwrap_or_else(|| run_out()), layout.size()))
    }

    unsafe fn deallocate(&self, block: NonNull<u8>, layout: Layout) {
        // SAFETY: the caller's promise.
        HEAP.with(&critical(), |heap| unsafe { heap.deallocate(block, layout.align()) });
    }
}
