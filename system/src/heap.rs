//! The heap: all memory that the program leaves spare.
//!
//! The allocator takes constant time, so it can run with interrupts off. That makes it safe under
//! preemption and in handlers. It sets itself up on first use, so a program that allocates nothing
//! links none of it.

use core::alloc::Layout;
use core::ptr::{self, NonNull};

use eos_hal::memory;
use rlsf::Tlsf;

use crate::critical;

type Heap = Tlsf<'static, u32, u16, 28, 16>;

/// The heap, and whether it has been given its memory.
static mut HEAP: (Heap, bool) = (Heap::new(), false);

/// A block that holds anything, or none if no such block is free.
pub fn allocate(layout: Layout) -> Option<NonNull<u8>> {
    with_heap(|heap| heap.allocate(layout))
}

/// Gives a block back.
///
/// # Safety
/// [`allocate`] must have returned it for this layout, and nothing may use it again.
pub unsafe fn free(block: NonNull<u8>, layout: Layout) {
    // SAFETY: the caller's promise.
    with_heap(|heap| unsafe { heap.deallocate(block, layout.align()) });
}

fn with_heap<T>(action: impl FnOnce(&mut Heap) -> T) -> T {
    let _cs = critical();
    let heap = &raw mut HEAP;
    // SAFETY: interrupts are off until the end of this function, and no action calls back, so this
    // is the only reference. Nothing else uses the spare memory.
    unsafe {
        let (heap, has_memory) = &mut *heap;
        if !core::mem::replace(has_memory, true) {
            let spare = memory::spare();
            let start = NonNull::new_unchecked(ptr::with_exposed_provenance_mut(spare.start));
            heap.insert_free_block_ptr(NonNull::slice_from_raw_parts(start, spare.len()));
        }
        action(heap)
    }
}
