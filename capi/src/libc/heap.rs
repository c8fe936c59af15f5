//! `malloc` and its kin: the heap, with a header before each block, since C frees by address alone.

use core::alloc::Layout;
use core::ffi::c_int;
use core::hint::black_box;
use core::ops::Range;
use core::ptr::{NonNull, null_mut};

#[cfg(feature = "trace")]
use eos_check::{is_instrumented, memory::heap as watched};
use eos_core::base::call::Call;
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
fn allocate(bytes: usize, alignment: usize, _call: Call) -> Option<NonNull<u8>> {
    let alignment = alignment.max(size_of::<Header>());
    checked!(if is_instrumented() {
        return watched::allocate(Layout::from_size_align(bytes, alignment).ok()?, _call);
    });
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

/// Memory that the library hands to the program, which will `free` it. So it comes from the program's
/// own functions, if it has them: the call is hidden, and so goes by the symbol.
pub fn for_program(old: *mut u8, bytes: usize) -> *mut u8 {
    match old.is_null() {
        true => black_box(malloc as extern "C" fn(_) -> _)(bytes),
        false => black_box(realloc as extern "C" fn(_, _) -> _)(old, bytes),
    }
}

/// These bytes of a new block are zeros, but C does not promise that. The library fills its own blocks unseen.
fn note_unset(_block: NonNull<u8>, _bytes: Range<usize>, _call: Call) {
    checked!(if is_instrumented() && memory::is_own_code(_call.site.address()) {
        eos_check::memory::unset::mark(
            _block.addr().get() + _bytes.start.._block.addr().get() + _bytes.end,
        );
    });
}

fn or_null(memory: Result<NonNull<u8>, c_int>) -> *mut u8 {
    memory.inspect_err(|&number| errno::set(number)).map_or(null_mut(), NonNull::as_ptr)
}

#[unsafe(no_mangle)]
extern "C" fn malloc(bytes: usize) -> *mut u8 {
    let call = call!(malloc);
    or_null(
        allocate(bytes, 1, call).inspect(|&block| note_unset(block, 0..bytes, call)).ok_or(ENOMEM),
    )
}

extern "C" fn aligned_alloc(alignment: usize, bytes: usize) -> *mut u8 {
    or_null(match alignment.is_power_of_two() {
        true => allocate(bytes, alignment, call!(aligned_alloc)).ok_or(ENOMEM),
        false => Err(EINVAL),
    })
}

extern "C" fn posix_memalign(result: &mut *mut u8, alignment: usize, bytes: usize) -> c_int {
    if !alignment.is_power_of_two() || alignment < size_of::<usize>() {
        return EINVAL;
    }
    let Some(memory) = allocate(bytes, alignment, call!(posix_memalign)) else { return ENOMEM };
    *result = memory.as_ptr();
    0
}

#[unsafe(no_mangle)]
extern "C" fn calloc(count: usize, size: usize) -> *mut u8 {
    or_null(allocate(count.saturating_mul(size), 1, call!(calloc)).ok_or(ENOMEM))
}

#[unsafe(no_mangle)]
extern "C" fn realloc(old: *mut u8, bytes: usize) -> *mut u8 {
    let call = call!(realloc);
    let old = NonNull::new(old).map(|old| (old, size_of_block(old, call)));
    let new = allocate(bytes, 1, call);
    new.inspect(|&new| note_unset(new, old.map_or(0, |old| old.1).min(bytes)..bytes, call));
    if let Some(((old, old_bytes), new)) = old.zip(new) {
        // SAFETY: both allocations hold that many bytes.
        unsafe { new.copy_from_nonoverlapping(old, bytes.min(old_bytes)) };
        release(old, call);
    }
    or_null(new.ok_or(ENOMEM))
}

#[unsafe(no_mangle)]
extern "C" fn free(memory: *mut u8) {
    if let Some(memory) = NonNull::new(memory) {
        release(memory, call!(free));
    }
}

/// The header of a live allocation. Any other pointer is reported.
fn header_of(memory: NonNull<u8>, call: Call) -> *mut Header {
    let header = memory.cast::<Header>().as_ptr().wrapping_sub(1);
    let in_heap = header.is_aligned() && memory::spare().contains(&header.addr());
    // SAFETY: all spare memory can be read.
    if !in_heap || unsafe { (*header).seal } != !header.addr() {
        misuse::invalid_free(call, memory.addr().get());
    }
    header
}

fn size_of_block(memory: NonNull<u8>, call: Call) -> usize {
    checked!(if is_instrumented() {
        return watched::size_of_block(memory.addr().get(), call);
    });
    // SAFETY: the seal has shown that `allocate` made this block, and that it is not yet free.
    unsafe { (*header_of(memory, call)).bytes }
}

fn release(memory: NonNull<u8>, call: Call) {
    checked!(if is_instrumented() {
        return eos_check::free(memory.addr().get(), call);
    });
    let header = header_of(memory, call);
    // SAFETY: as above.
    unsafe {
        let Header { bytes, alignment, .. } = header.read();
        (*header).seal = 0;
        let layout = Layout::from_size_align_unchecked(bytes + alignment, alignment);
        heap::free(memory.sub(alignment), layout);
    }
}
