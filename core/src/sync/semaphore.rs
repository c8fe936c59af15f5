//! Counting semaphores.
//!
//! - **Acquire:** if `count` is above zero, decrement it. Otherwise give up or wait, by the timeout.
//!   A woken task checks `count` again, since another may have taken the unit first.
//! - **Release:** increment `count`, and wake one waiter if there is one.
//!
//! Each is one critical section, which puts interrupts back as they were when `cs` is dropped.

use eos_hal::{Critical, Guarded};

use crate::call::{Call, Caller};
use crate::report::misuse;
use crate::tag::Tag;
use crate::wait::{self, Awaited, Patience, TimedOut, WaitOrder};
use crate::wait_queue::WaitQueue;
use crate::{critical, trace, wake};

/// What a semaphore counts, so that a report can say what a task is short of.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Counts {
    Units,
    FreeSlots,
    Messages,
    Blocks,
}

/// A counting semaphore.
#[repr(C)]
pub struct Semaphore {
    /// Set up by the C front.
    pub tag: Tag,
    /// How many units can be had without waiting.
    pub count: Guarded<u32>,
    /// The tasks that wait for a unit.
    pub wait_queue: WaitQueue,
    /// The order in which they are woken.
    pub queue_type: WaitOrder,
    pub(crate) counts: Counts,
}

impl Semaphore {
    /// A semaphore with `count` units.
    pub const fn new(count: u32, queue_type: WaitOrder) -> Self {
        Self::counting(Counts::Units, count, queue_type)
    }

    pub(crate) const fn counting(counts: Counts, count: u32, queue_type: WaitOrder) -> Self {
        let (count, wait_queue) = (Guarded::new(count), WaitQueue::new());
        Self { tag: Tag::blank(), count, wait_queue, queue_type, counts }
    }

    /// Takes a unit.
    #[inline(always)]
    pub fn acquire(
        &'static self,
        timeout: impl Patience,
        call: impl Caller,
    ) -> Result<(), TimedOut> {
        let cs = critical();
        if self.take(&cs) {
            return Ok(());
        }
        self.wait_and_leave(cs, timeout, call.call())
    }

    /// Gives a unit, and runs the task that it wakes if that is more urgent.
    #[inline(always)]
    pub fn release(&'static self, call: impl Caller) {
        let cs = critical();
        self.give(&cs, call);
        wake::first_and_leave(&self.wait_queue, cs);
    }

    /// Decrements the count, unless it is zero. Undoing the rare case is quicker than testing first.
    #[inline(always)]
    fn take(&self, cs: &Critical) -> bool {
        self.count.update(cs, |count| count.wrapping_sub(1));
        if self.count.get(cs) == u32::MAX {
            core::hint::cold_path();
            self.count.set(cs, 0);
            return false;
        }
        trace::semaphore(cs, trace::Event::Taken, self);
        true
    }

    /// Waits until it can [`take`](Self::take) a unit.
    #[inline(always)]
    fn wait(
        &'static self,
        cs: &Critical,
        timeout: impl Patience,
        call: impl Caller,
    ) -> Result<(), TimedOut> {
        let awaited = Awaited::Semaphore(self);
        let permit = wait::permit(cs, awaited, timeout, call)?;
        wait::until(cs, awaited, permit, |_| self.take(cs).then_some(()))
    }

    /// Increments the count.
    #[inline(always)]
    pub(crate) fn give(&self, cs: &Critical, call: impl Caller) {
        self.give_back(cs);
        if self.count.get(cs) == 0 {
            misuse::overflow(call.call(), self);
        }
    }

    /// A function of its own that ends the section, so that the common case needs no stack frame.
    #[inline(never)]
    fn wait_and_leave(
        &'static self,
        cs: Critical,
        timeout: impl Patience,
        call: Call,
    ) -> Result<(), TimedOut> {
        self.wait(&cs, timeout, call)
    }

    /// As [`acquire`](Self::acquire), for a caller that goes on in the same critical section.
    #[inline(always)]
    pub(crate) fn acquire_within(
        &'static self,
        cs: &Critical,
        timeout: impl Patience,
        call: impl Caller,
    ) -> Result<(), TimedOut> {
        if self.take(cs) {
            return Ok(());
        }
        self.wait(cs, timeout, call)
    }

    /// Increments a count of slots or blocks, which are too few to overflow it.
    #[inline(always)]
    pub(crate) fn give_back(&self, cs: &Critical) {
        self.count.update(cs, |count| count.wrapping_add(1));
        trace::semaphore(cs, trace::Event::Given, self);
    }

    /// Wakes the first waiter if there is a unit for it. Switches to nothing.
    pub(crate) fn offer(&self, cs: &Critical) {
        if self.count.get(cs) > 0 {
            wake::first(cs, &self.wait_queue);
        }
    }

    /// How many units can be had without waiting.
    pub fn available(&self) -> u32 {
        self.count.get(&critical())
    }

    /// Whether tasks wait for it.
    pub fn is_in_use(&self, cs: &Critical) -> bool {
        self.wait_queue.is_in_use(cs)
    }
}
