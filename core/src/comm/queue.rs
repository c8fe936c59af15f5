//! Message queues: a ring buffer between two semaphores.
//!
//! - **Send:** acquire `putsem`, copy to `rear`, advance `rear`, release `getsem`.
//! - **Receive:** acquire `getsem`, copy from `front`, advance `front`, release `putsem`.
//!
//! Once the first succeeds, interrupts stay off to the end, so any tasks and handlers may take them.

use core::mem::offset_of;
use core::ptr::null_mut;

use eos_hal::cpu;

use crate::base::{Caller, Critical, Guarded, Tag, TimedOut, Timeout, address, critical, trace};
use crate::scheduling::{Reason, WaitOrder};
use crate::sync::Semaphore;

const ROOM: Reason =
    Reason { words: "room in a full queue", letter: b'p', offset: offset_of!(Queue, putsem) };
const MESSAGE: Reason =
    Reason { words: "a message", letter: b'g', offset: offset_of!(Queue, getsem) };

/// A queue of messages of one size.
#[repr(C)]
pub struct Queue {
    /// Tells one that C has set up from garbage or a copy.
    pub tag: Tag,
    /// How many messages the ring holds.
    pub queue_size: u32,
    /// The size of a message in bytes.
    pub msg_size: usize,
    /// The start of the ring.
    pub queue_start: Guarded<*mut u8>,
    /// The address after it.
    queue_end: Guarded<*mut u8>,
    /// The oldest message.
    pub front: Guarded<*mut u8>,
    /// Where the next message goes.
    pub rear: Guarded<*mut u8>,
    /// The order in which waiting senders and receivers are woken.
    pub queue_type: WaitOrder,
    /// Counts the free slots.
    pub putsem: Semaphore,
    /// Counts the messages.
    pub getsem: Semaphore,
}

impl Queue {
    /// An empty queue. It needs a ring: see [`attach`](Self::attach).
    pub const fn new(queue_size: u32, msg_size: usize, queue_type: WaitOrder) -> Self {
        Self {
            tag: Tag::blank(),
            queue_size,
            msg_size,
            queue_start: Guarded::new(null_mut()),
            queue_end: Guarded::new(null_mut()),
            front: Guarded::new(null_mut()),
            rear: Guarded::new(null_mut()),
            queue_type,
            putsem: Semaphore::new(queue_size, queue_type),
            getsem: Semaphore::new(0, queue_type),
        }
    }

    /// Gives the queue its ring.
    ///
    /// # Safety
    /// `ring` must be `queue_size * msg_size` bytes that are the queue's alone from now on, and the
    /// queue must be new.
    #[cold]
    pub unsafe fn attach(&self, ring: *mut u8) {
        let cs = &critical();
        self.queue_start.set(cs, ring);
        self.queue_end.set(cs, ring.wrapping_add(self.queue_size as usize * self.msg_size));
        self.front.set(cs, ring);
        self.rear.set(cs, ring);
    }

    /// Copies a message into the queue, or gives up when `timeout` has passed with the queue full.
    ///
    /// # Safety
    /// The queue must have its ring, and `message` must be `msg_size` readable bytes.
    #[inline(always)]
    pub unsafe fn send(
        &'static self,
        message: *const u8,
        timeout: Timeout,
        call: impl Caller,
    ) -> Result<(), TimedOut> {
        let cs = self.putsem.acquire_within(critical(), &ROOM, timeout, call)?;
        // SAFETY: the caller's promise, and `putsem` says that the slot at `rear` is free.
        unsafe { cpu::copy(message, self.rear.get(&cs), self.msg_size) };
        self.advance(&cs, &self.rear);
        self.trace(&cs, trace::Event::Sent, self.getsem.count.get(&cs) + 1);
        self.getsem.release_within(cs, call);
        Ok(())
    }

    /// Copies the oldest message out, or gives up when `timeout` has passed with the queue empty.
    ///
    /// # Safety
    /// The queue must have its ring, and `message` must be `msg_size` writable bytes.
    #[inline(always)]
    pub unsafe fn receive(
        &'static self,
        message: *mut u8,
        timeout: Timeout,
        call: impl Caller,
    ) -> Result<(), TimedOut> {
        let cs = self.getsem.acquire_within(critical(), &MESSAGE, timeout, call)?;
        // SAFETY: the caller's promise, and `getsem` says that the slot at `front` is full.
        unsafe { cpu::copy(self.front.get(&cs), message, self.msg_size) };
        self.advance(&cs, &self.front);
        self.trace(&cs, trace::Event::Received, self.getsem.count.get(&cs));
        self.putsem.release_within(cs, call);
        Ok(())
    }

    /// Moves `front` or `rear` on by one slot. At the ring's end it wraps to the start.
    fn advance(&self, cs: &Critical, cursor: &Guarded<*mut u8>) {
        cursor.update(cs, |slot| slot.wrapping_add(self.msg_size));
        if cursor.get(cs) == self.queue_end.get(cs) {
            core::hint::cold_path();
            cursor.set(cs, self.queue_start.get(cs));
        }
    }

    /// Only for the trace, which draws how full the queue is.
    fn trace(&self, cs: &Critical, event: trace::Event, messages: u32) {
        let full = u32::from(messages == self.queue_size) << 31;
        trace::record(cs, event, address(self), (messages | full) as usize);
    }
}
