//! A program's own allocator takes the place of the kernel's.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::boxed::Box;
use core::alloc::{GlobalAlloc, Layout};
use core::hint::black_box;
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

static ONLY_BLOCK: AtomicU64 = AtomicU64::new(0);

struct OneBlock;

#[global_allocator]
static ALLOCATOR: OneBlock = OneBlock;

// SAFETY: this program allocates one `u64`.
unsafe impl GlobalAlloc for OneBlock {
    unsafe fn alloc(&self, _: Layout) -> *mut u8 {
        ONLY_BLOCK.as_ptr().cast()
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

eos::main!(|| {
    let number = black_box(Box::into_raw(Box::new(42u64)));
    assert_eq!((number, black_box(&ONLY_BLOCK).load(Relaxed)), (ONLY_BLOCK.as_ptr(), 42));
    eos::println!("passed");
});
