//! Counting semaphores.
//!
//! - **Acquire:** if `count` is above zero, decrement it. Otherwise give up or wait, by the timeout.
//!   A woken task checks `count` again, since another may have taken the unit first.
//! - **Release:** increment `count`, and wake one waiter if there is one.
//!
//! The halves that wait and wake are functions of their own, which take over the critical section.
//! The common case then needs no stack frame.

use eos_hal::{Critical, Guarded};

use crate::call::Call;
use crate::report::misuse;
use crate::tag::Tag;
use crate::task::Task;
use crate::wait::{self, Awaited, Permit, TimedOut, Timeout, WaitOrder};
use crate::wait_queue::WaitQueue;
use crate::{critical, scheduler, trace};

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
    pub tag: Tag<b'S'>,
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
    pub fn acquire(&'static self, timeout: Timeout, call: Call) -> Result<(), TimedOut> {
        let cs = critical();
        if self.take(&cs) {
            return Ok(());
        }
        let permit = wait::permit(&cs, Awaited::Semaphore(self), timeout, call)?;
        self.wait_and_leave(permit, cs)
    }

    #[inline(never)]
    fn wait_and_leave(&'static self, permit: Permit, cs: Critical) -> Result<(), TimedOut> {
        self.wait(&cs, permit)
    }

    /// As [`acquire`](Self::acquire), for a caller that goes on in the same critical section.
    #[inline(always)]
    pub(crate) fn acquire_within(
        &'static self,
        cs: &Critical,
        timeout: Timeout,
        call: Call,
    ) -> Result<(), TimedOut> {
        if self.take(cs) {
            return Ok(());
        }
        core::hint::cold_path();
        self.wait(cs, wait::permit(cs, Awaited::Semaphore(self), timeout, call)?)
    }

    /// Gives a unit, and runs the task that it wakes if that is more urgent.
    #[inline(always)]
    pub fn release(&'static self, call: Call) {
        let cs = critical();
        self.give(&cs, call);
        self.wake_one(cs);
    }

    /// Decrements the count, unless it is zero.
    #[inline(always)]
    fn take(&self, cs: &Critical) -> bool {
        let Some(rest) = self.count.get(cs).checked_sub(1) else { return false };
        self.count.set(cs, rest);
        trace::semaphore(cs, trace::Event::Taken, self);
        true
    }

    /// Waits until it can [`take`](Self::take) a unit.
    #[inline(always)]
    fn wait(&'static self, cs: &Critical, permit: Permit) -> Result<(), TimedOut> {
        wait::until(cs, Awaited::Semaphore(self), permit, |_| self.take(cs).then_some(()))
    }

    /// Increments the count.
    #[inline(always)]
    pub(crate) fn give(&self, cs: &Critical, call: Call) {
        self.count.update(cs, |count| count.wrapping_add(1));
        if self.count.get(cs) == 0 {
            misuse::overflow(call, self);
        }
        trace::semaphore(cs, trace::Event::Given, self);
    }

    /// Wakes the first waiter, if any, and ends the critical section.
    #[inline(always)]
    pub(crate) fn wake_one(&self, cs: Critical) {
        if let Some(waiter) = self.wait_queue.first(&cs) {
            self.wake_and_leave(waiter, cs);
        }
    }

    #[inline(never)]
    fn wake_and_leave(&self, waiter: &'static Task, cs: Critical) {
        wait::wake(&cs, &self.wait_queue, waiter);
        scheduler::preempt_for(&cs, waiter);
    }

    /// Wakes the first waiter if there is a unit for it. Switches to nothing.
    pub(crate) fn offer(&self, cs: &Critical) {
        if self.count.get(cs) > 0 {
            wait::wake_first(cs, &self.wait_queue);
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
