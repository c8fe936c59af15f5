//! The allocator behind `alloc`, unless the program names another with `#[global_allocator]`.
//!
//! That attribute here would forbid the program its own. So these are the functions to which the
//! compiler falls back, as it does to those of `std`. A program that never allocates links none of them.

use core::alloc::Layout;
use core::ptr::{NonNull, null_mut};

use eos_system::heap;

#[rustc_std_internal_symbol]
unsafe extern "C" fn __rdl_alloc(size: usize, align: usize) -> *mut u8 {
    // SAFETY: `alloc` passes the two halves of a layout.
    let layout = unsafe { Layout::from_size_align_unchecked(size, align) };
    heap::allocate(layout).map_or(null_mut(), NonNull::as_ptr)
}

#[rustc_std_internal_symbol]
unsafe extern "C" fn __rdl_dealloc(block: *mut u8, size: usize, align: usize) {
    // SAFETY: `alloc` passes a block that it got here, with its layout.
    unsafe {
        heap::free(NonNull::new_unchecked(block), Layout::from_size_align_unchecked(size, align));
    }
}

#[rustc_std_internal_symbol]
unsafe extern "C" fn __rdl_alloc_zeroed(size: usize, align: usize) -> *mut u8 {
    // SAFETY: as for `__rdl_alloc`, and the block has that size.
    unsafe {
        let block = __rdl_alloc(size, align);
        if !block.is_null() {
            block.write_bytes(0, size);
        }
        block
    }
}

#[rustc_std_internal_symbol]
unsafe extern "C" fn __rdl_realloc(
    old: *mut u8,
    old_size: usize,
    align: usize,
    new_size: usize,
) -> *mut u8 {
    // SAFETY: as for both of those. The heap could move it too, but would copy with interrupts off.
    unsafe {
        let new = __rdl_alloc(new_size, align);
        if !new.is_null() {
            new.copy_from_nonoverlapping(old, old_size.min(new_size));
            __rdl_dealloc(old, old_size, align);
        }
        new
    }
}
