use core::cell::UnsafeCell;
use core::fmt;
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ops::{Deref, DerefMut};

use crate::lazy::Lazy;
use crate::{NoRoom, Timeout, WaitOrder, waited};
use eos_core::base::call::Call;
use eos_core::comm;

/// A block's memory: its value, or while it is free the pool's link.
#[repr(C)]
union Slot<T> {
    value: ManuallyDrop<T>,
    link: *mut u8,
}

/// Room for `N` values of type `T`, handed out in constant time.
///
/// ```no_run
/// # use eos::*;
/// static FRAMES: Pool<[u8; 512], 4> = Pool::new(WaitOrder::Fifo);
/// static OUTBOX: Queue<Block<[u8; 512]>, 4> = Queue::new(WaitOrder::Fifo);
///
/// let mut frame = FRAMES.allocate([0; 512]);
/// frame[0] = 0x7E;
/// OUTBOX.send(frame);
/// assert_eq!(OUTBOX.receive()[0], 0x7E); // Dropping the block frees it.
/// ```
pub struct Pool<T, const N: usize> {
    pool: Lazy<comm::Pool>,
    slots: UnsafeCell<[MaybeUninit<Slot<T>>; N]>,
}

// SAFETY: each slot belongs to one `Block` at a time, and the pool itself never reads a value.
unsafe impl<T: Send, const N: usize> Sync for Pool<T, N> {}

impl<T, const N: usize> Pool<T, N> {
    /// A pool with every block free, which wakes its waiters in `order`.
    pub const fn new(order: WaitOrder) -> Self {
        const { assert!(N > 0, "invalid pool size: it must have a block or more") };
        Self {
            pool: Lazy::new(order),
            slots: UnsafeCell::new([const { MaybeUninit::uninit() }; N]),
        }
    }

    /// Changes the order in which it wakes its waiters, as [`Queue::set_order`](crate::Queue::set_order)
    /// does and for the same reason.
    ///
    /// # Panics
    /// If it has been used.
    #[track_caller]
    pub fn set_order(&self, order: WaitOrder) {
        self.pool.set_order(order);
    }

    /// Puts `value` into a block, waiting for one as long as it takes.
    #[track_caller]
    pub fn allocate(&'static self, value: T) -> Block<T> {
        waited(self.fill(value, Timeout::Forever, Call::from_rust(&"Pool::allocate")))
    }

    /// Puts `value` into a block, or gives it back if none comes free within `timeout`.
    #[track_caller]
    pub fn try_allocate(&'static self, value: T, timeout: Timeout) -> Result<Block<T>, NoRoom<T>> {
        self.fill(value, timeout, Call::from_rust(&"Pool::try_allocate"))
    }

    fn fill(&'static self, value: T, timeout: Timeout, call: Call) -> Result<Block<T>, NoRoom<T>> {
        let pool = self.pool.get_or_make(|order| {
            let pool = comm::Pool::new(N as u32, size_of::<Slot<T>>(), order);
            // SAFETY: the slots have the pool's size, never move again, and are used by nothing else.
            unsafe { pool.attach(self.slots.get().cast()) };
            pool
        });
        let Ok(slot) = pool.allocate(timeout.for_kernel(), call) else { return Err(NoRoom(value)) };
        // SAFETY: the slot is ours, and aligned for a `T`.
        unsafe { slot.cast::<T>().write(value) };
        Ok(Block { value: slot.cast(), pool, owns: PhantomData })
    }
}

impl<T, const N: usize> Default for Pool<T, N> {
    fn default() -> Self {
        Self::new(WaitOrder::Fifo)
    }
}

impl<T, const N: usize> fmt::Debug for Pool<T, N> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let free = self.pool.get().map_or(N, |pool| pool.free.available() as usize);
        formatter
            .debug_struct("Pool")
            .field("free", &free)
            .field("capacity", &N)
            .finish_non_exhaustive()
    }
}

/// A value in a block of a [`Pool`]. Dropping it frees the block, which handlers may do too.
#[must_use = "the block is freed as soon as it is dropped"]
pub struct Block<T> {
    value: *mut T,
    pool: &'static comm::Pool,
    owns: PhantomData<T>,
}

// SAFETY: a block owns its value, as a `Box` does.
unsafe impl<T: Send> Send for Block<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Block<T> {}

impl<T> Deref for Block<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: the block owns its value.
        unsafe { &*self.value }
    }
}

impl<T> DerefMut for Block<T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: the block owns its value.
        unsafe { &mut *self.value }
    }
}

impl<T> Drop for Block<T> {
    fn drop(&mut self) {
        // SAFETY: the block owns its value and its slot, and neither is used again.
        unsafe {
            self.value.drop_in_place();
            self.pool.free(self.value.cast(), Call::from_rust(&"Block::drop"));
        }
    }
}

impl<T: fmt::Debug> fmt::Debug for Block<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        T::fmt(self, formatter)
    }
}

impl<T: fmt::Display> fmt::Display for Block<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        T::fmt(self, formatter)
    }
}
