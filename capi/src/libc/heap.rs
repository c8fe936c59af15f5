//! `malloc` and its kin, on the memory that the program leaves spare.
//!
//! The allocator takes constant time, so it can run with interrupts off. That makes it safe under
//! preemption and in handlers. Zeroing and copying happen outside.

use core::alloc::Layout;
use core::ptr::{self, NonNull, null_mut};

use eos_core::ground::call::Call;
use eos_hal::{Critical, memory};
use eos_system::report::misuse;
use rlsf::Tlsf;

type Heap = Tlsf<'static, u32, u16, 28, 16>;

/// Lies before each allocation.
#[repr(C, align(16))]
struct Header {
    /// The inverse of its own address while allocated.
    seal: usize,
    bytes: usize,
}

/// The heap, and whether it has been given its memory.
static mut HEAP: (Heap, bool) = (Heap::new(), false);

fn with_heap<T>(action: impl FnOnce(&mut Heap) -> T) -> T {
    let heap = &raw mut HEAP;
    // SAFETY: interrupts are off until the end of this function, and no action calls back, so this
    // is the only reference. Nothing else uses the spare memory.
    unsafe {
        let _cs = Critical::enter();
        let (heap, has_memory) = &mut *heap;
        if !core::mem::replace(has_memory, true) {
            let spare = memory::spare();
            let start = NonNull::new_unchecked(ptr::with_exposed_provenance_mut(spare.start));
            heap.insert_free_block_ptr(NonNull::slice_from_raw_parts(start, spare.len()));
        }
        action(heap)
    }
}

/// Course programs expect the memory to be zero.
#[unsafe(no_mangle)]
pub extern "C" fn malloc(bytes: usize) -> *mut u8 {
    let total = bytes.saturating_add(size_of::<Header>());
    let Ok(layout) = Layout::from_size_align(total, align_of::<Header>()) else {
        return null_mut();
    };
    let Some(block) = with_heap(|heap| heap.allocate(layout)) else { return null_mut() };
    // SAFETY: the block is ours, with room for the header and the bytes.
    unsafe {
        let header = block.cast::<Header>();
        header.write(Header { seal: !header.addr().get(), bytes });
        let memory = header.add(1).cast::<u8>();
        memory.write_bytes(0, bytes);
        memory.as_ptr()
    }
}

#[unsafe(no_mangle)]
extern "C" fn calloc(count: usize, size: usize) -> *mut u8 {
    malloc(count.saturating_mul(size))
}

#[unsafe(no_mangle)]
extern "C" fn realloc(old: *mut u8, bytes: usize) -> *mut u8 {
    let header = header_of(old, call!(realloc));
    let new = malloc(bytes);
    if let Some(header) = header.filter(|_| !new.is_null()) {
        // SAFETY: both allocations hold that many bytes.
        unsafe { new.copy_from_nonoverlapping(old, bytes.min(header.as_ref().bytes)) };
        release(header);
    }
    new
}

#[unsafe(no_mangle)]
extern "C" fn free(memory: *mut u8) {
    if let Some(header) = header_of(memory, call!(free)) {
        release(header);
    }
}

/// The header of a live allocation, or none for null. Any other pointer is reported.
fn header_of(memory: *mut u8, call: Call) -> Option<NonNull<Header>> {
    let header = NonNull::new(memory)?.cast::<Header>().as_ptr().wrapping_sub(1);
    let in_heap = header.is_aligned() && memory::spare().contains(&header.addr());
    // SAFETY: all spare memory can be read.
    if !in_heap || unsafe { (*header).seal } != !header.addr() {
        misuse::invalid_free(call, memory.addr());
    }
    NonNull::new(header)
}

fn release(header: NonNull<Header>) {
    // SAFETY: the seal has shown that `malloc` made this block, and that it is not yet free.
    with_heap(|heap| unsafe {
        (*header.as_ptr()).seal = 0;
        heap.deallocate(header.cast(), align_of::<Header>());
    });
}
