use core::cell::UnsafeCell;
use core::fmt;
use core::mem::{ManuallyDrop, MaybeUninit};

use crate::lazy::Lazy;
use crate::{TimedOut, Timeout, WaitOrder, waited};
use eos_core::base::call::Call;
use eos_core::comm;

/// A queue of up to `N` messages of type `T`, for any number of senders and receivers.
///
/// A message is copied with interrupts off. For large ones, send a [`Block`](crate::Block).
///
/// ```no_run
/// # use eos::*;
/// static READINGS: Queue<u16, 8> = Queue::new(WaitOrder::Fifo);
///
/// READINGS.send(512);
/// assert_eq!(READINGS.receive(), 512);
/// assert_eq!(READINGS.try_receive(Timeout::Ticks(5)), Err(TimedOut));
/// ```
pub struct Queue<T, const N: usize> {
    queue: Lazy<comm::Queue>,
    ring: UnsafeCell<[MaybeUninit<T>; N]>,
}

// SAFETY: the queue moves each message from one task to another, and shares none.
unsafe impl<T: Send, const N: usize> Sync for Queue<T, N> {}

impl<T: Send, const N: usize> Queue<T, N> {
    /// An empty queue, which wakes waiting senders and receivers in `order`.
    pub const fn new(order: WaitOrder) -> Self {
        const { assert!(N > 0, "invalid queue size: it must hold a message or more") };
        const { assert!(size_of::<T>() > 0, "invalid message size 0: use a Semaphore") };
        Self {
            queue: Lazy::new(order),
            ring: UnsafeCell::new([const { MaybeUninit::uninit() }; N]),
        }
    }

    /// Changes the order in which it wakes its waiters.
    ///
    /// A static that is all zeros takes no room in the program's file, and a new
    /// [`Fifo`](WaitOrder::Fifo) queue is. So make a large queue that way, whatever order it is to have.
    ///
    /// ```no_run
    /// # use eos::*;
    /// static SAMPLES: Queue<u32, 1_000_000> = Queue::new(WaitOrder::Fifo);
    ///
    /// SAMPLES.set_order(WaitOrder::Priority);
    /// ```
    ///
    /// # Panics
    /// If anything has tried to send or to receive.
    #[track_caller]
    pub fn set_order(&self, order: WaitOrder) {
        self.queue.set_order(order);
    }

    /// Adds a message, waiting for room as long as it takes.
    #[inline]
    #[track_caller]
    pub fn send(&'static self, message: T) {
        _ = self.put(message, Timeout::Forever, Call::from_rust(&"Queue::send"));
    }

    /// Adds a message, or gives it back if no room comes within `timeout`.
    #[inline]
    #[track_caller]
    pub fn try_send(&'static self, message: T, timeout: Timeout) -> Result<(), NoRoom<T>> {
        self.put(message, timeout, Call::from_rust(&"Queue::try_send"))
    }

    /// Takes the oldest message, waiting for one as long as it takes.
    #[inline]
    #[track_caller]
    pub fn receive(&'static self) -> T {
        waited(self.get(Timeout::Forever, Call::from_rust(&"Queue::receive")))
    }

    /// Takes the oldest message, unless none comes within `timeout`.
    #[inline]
    #[track_caller]
    pub fn try_receive(&'static self, timeout: Timeout) -> Result<T, TimedOut> {
        self.get(timeout, Call::from_rust(&"Queue::try_receive"))
    }

    /// How many messages it holds.
    #[must_use]
    pub fn len(&self) -> usize {
        self.queue.get().map_or(0, |queue| queue.getsem.available() as usize)
    }

    /// Whether it holds none.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    fn put(&'static self, message: T, timeout: Timeout, call: Call) -> Result<(), NoRoom<T>> {
        let message = ManuallyDrop::new(message);
        // SAFETY: the message has the queue's size. Once it is copied, this copy is forgotten.
        unsafe { self.attached().send((&raw const message).cast(), timeout.for_kernel(), call) }
            .map_err(|TimedOut| NoRoom(ManuallyDrop::into_inner(message)))
    }

    #[inline(always)]
    fn get(&'static self, timeout: Timeout, call: Call) -> Result<T, TimedOut> {
        let mut message = MaybeUninit::<T>::uninit();
        // SAFETY: success fills the buffer with a `T` that `put` gave up, and that leaves the ring.
        unsafe {
            self.attached().receive(message.as_mut_ptr().cast(), timeout.for_kernel(), call)?;
            Ok(message.assume_init())
        }
    }

    #[inline(always)]
    fn attached(&'static self) -> &'static comm::Queue {
        self.queue.get_or_make(|order| {
            let queue = comm::Queue::new(N as u32, size_of::<T>(), order);
            // SAFETY: the ring has the queue's size, never moves again, and is used by nothing else.
            unsafe { queue.attach(self.ring.get().cast()) };
            queue
        })
    }
}

impl<T: Send, const N: usize> Default for Queue<T, N> {
    fn default() -> Self {
        Self::new(WaitOrder::Fifo)
    }
}

impl<T: Send, const N: usize> fmt::Debug for Queue<T, N> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Queue")
            .field("len", &self.len())
            .field("capacity", &N)
            .finish_non_exhaustive()
    }
}

/// The error of a send or an allocation that gave up waiting. It holds the value that found no room.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct NoRoom<T>(pub T);

impl<T> fmt::Debug for NoRoom<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("NoRoom").finish_non_exhaustive()
    }
}

impl<T> fmt::Display for NoRoom<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("timed out waiting for room")
    }
}

impl<T> core::error::Error for NoRoom<T> {}
