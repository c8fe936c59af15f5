//! Pools of fixed-size blocks: a semaphore that counts the free ones, and a list of them.
//!
//! A block is first handed out from the untouched end of the memory, so setting a pool up takes
//! constant time too. A freed block holds the link to the one freed before it.

use core::ptr::null_mut;

use crate::base::{Caller, Guarded, Misuse, Tag, TimedOut, Timeout, address, critical, misuse};
use crate::scheduling::{Reason, WaitOrder};
use crate::sync::Semaphore;

const BLOCK: Reason = Reason { words: "a free block", letter: b'b', offset: 0 };

/// A pool of blocks of one size.
#[repr(C)]
pub struct Pool {
    /// Set up by the C front.
    pub tag: Tag,
    /// Counts the free blocks.
    pub free: Semaphore,
    blocks: u32,
    /// The size of a block in bytes.
    pub block_size: usize,
    memory: Guarded<*mut u8>,
    /// How many bytes of the memory have ever been handed out.
    touched: Guarded<usize>,
    last_freed: Guarded<*mut u8>,
}

impl Pool {
    /// The smallest block: room for the link.
    pub const MIN_BLOCK: usize = size_of::<*mut u8>();

    /// A pool with every block free. It needs memory: see [`attach`](Self::attach).
    pub const fn new(blocks: u32, block_size: usize, queue_type: WaitOrder) -> Self {
        Self {
            tag: Tag::blank(),
            free: Semaphore::new(blocks, queue_type),
            blocks,
            block_size,
            memory: Guarded::new(null_mut()),
            touched: Guarded::new(0),
            last_freed: Guarded::new(null_mut()),
        }
    }

    /// Gives the pool its memory.
    ///
    /// # Safety
    /// `memory` must be `blocks * block_size` bytes that are the pool's alone from now on, and a
    /// block must be [`MIN_BLOCK`](Self::MIN_BLOCK) bytes or more.
    pub unsafe fn attach(&self, memory: *mut u8) {
        self.memory.set(&critical(), memory);
    }

    /// Takes a block, or gives up when `timeout` has passed.
    #[inline(always)]
    pub fn allocate(
        &'static self,
        timeout: Timeout,
        call: impl Caller,
    ) -> Result<*mut u8, TimedOut> {
        let cs = &self.free.acquire_within(critical(), &BLOCK, timeout, call)?;
        let block = self.last_freed.get(cs);
        if block.is_null() {
            let offset = self.touched.replace(cs, self.touched.get(cs) + self.block_size);
            return Ok(self.memory.get(cs).wrapping_add(offset));
        }
        // SAFETY: `free` wrote the link into this block, which nobody has had since.
        self.last_freed.set(cs, unsafe { block.cast::<*mut u8>().read_unaligned() });
        Ok(block)
    }

    /// Gives a block back.
    ///
    /// # Safety
    /// The caller must own the block, and not use it again. Only some mistakes are caught.
    #[inline(always)]
    pub unsafe fn free(&'static self, block: *mut u8, call: impl Caller) {
        let cs = critical();
        let (object, at) = (address(self), block.addr());
        let offset = at.wrapping_sub(self.memory.get(&cs).addr());
        if offset >= self.touched.get(&cs) || !offset.is_multiple_of(self.block_size) {
            misuse::report(call, move || Misuse::ForeignBlock { block: at, object });
        }
        if block == self.last_freed.get(&cs) || self.free.count.get(&cs) == self.blocks {
            misuse::report(call, move || Misuse::FreedTwice { block: at, object });
        }
        // SAFETY: the block is the pool's again, and has room for the link.
        unsafe { block.cast::<*mut u8>().write_unaligned(self.last_freed.replace(&cs, block)) };
        self.free.release_within(cs, call);
    }
}
