//! `malloc` and its kin: the heap, with a header before each block, since C frees by address alone.

use core::alloc::Layout;
use core::ffi::c_int;
use core::ptr::{NonNull, null_mut};

use eos_core::ground::call::Call;
use eos_hal::memory;
use eos_system::heap;
use eos_system::report::misuse;

use super::errno::{self, EINVAL, ENOMEM};

export!(aligned_alloc, posix_memalign);

/// Lies before each allocation.
#[repr(C, align(16))]
struct Header {
    /// The inverse of its own address while allocated.
    seal: usize,
    bytes: usize,
    /// Also how far into its block the allocation begins.
    alignment: usize,
}

/// `alignment` is a power of two. Course programs expect the memory to be zero.
fn allocate(bytes: usize, alignment: usize) -> Option<NonNull<u8>> {
    let alignment = alignment.max(size_of::<Header>());
    let layout = Layout::from_size_align(bytes.checked_add(alignment)?, alignment).ok()?;
    let block = heap::allocate(layout)?;
    // SAFETY: the block is ours, with room for the header and the bytes.
    unsafe {
        let memory = block.add(alignment);
        let header = memory.cast::<Header>().sub(1);
        header.write(Header { seal: !header.addr().get(), bytes, alignment });
        memory.write_bytes(0, bytes);
        Some(memory)
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn malloc(bytes: usize) -> *mut u8 {
    aligned_alloc(1, bytes)
}

extern "C" fn aligned_alloc(alignment: usize, bytes: usize) -> *mut u8 {
    let memory = match alignment.is_power_of_two() {
        true => allocate(bytes, alignment).ok_or(ENOMEM),
        false => Err(EINVAL),
    };
    memory.inspect_err(|&number| errno::set(number)).map_or(null_mut(), NonNull::as_ptr)
}

extern "C" fn posix_memalign(result: &mut *mut u8, alignment: usize, bytes: usize) -> c_int {
    if !alignment.is_power_of_two() || alignment < size_of::<usize>() {
        return EINVAL;
    }
    let Some(memory) = allocate(bytes, alignment) else { return ENOMEM };
    *result = memory.as_ptr();
    0
}

#[unsafe(no_mangle)]
extern "C" fn calloc(count: usize, size: usize) -> *mut u8 {
    malloc(count.saturating_mul(size))
}

#[unsafe(no_mangle)]
pub extern "C" fn realloc(old: *mut u8, bytes: usize) -> *mut u8 {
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
    // SAFETY: the seal has shown that `allocate` made this block, and that it is not yet free.
    unsafe {
        let Header { bytes, alignment, .. } = header.read();
        (*header.as_ptr()).seal = 0;
        let layout = Layout::from_size_align_unchecked(bytes + alignment, alignment);
        heap::free(header.add(1).byte_sub(alignment).cast(), layout);
    }
}
