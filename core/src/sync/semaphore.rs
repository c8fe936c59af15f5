//! Counting semaphores.
//!
//! **Acquire** takes these steps, of which 2 to 4 are every primitive's, in [`wait::until`]:
//! 1. If `count` is above zero, decrement it, and succeed.
//! 2. With no time to wait (C's -1), fail. With n ticks, set a timer. For ever (C's 0) needs none.
//! 3. Move from the ready queue to `wait_queue`, and let others run, with interrupts on.
//! 4. When woken, try step 1 again, since another may have taken the unit first. If that fails, give
//!    up if the timer has expired, and otherwise go back to step 3.
//!
//! **Release** increments `count`, and moves the first waiter, if any, to the ready queue. The unit is
//! not kept for it, so a task that acquires again at once can pass a waiter over, time after time.
//!
//! `critical()` turns interrupts off, and dropping what it returns puts them back as they were. Only
//! with that proof does a `Guarded` field open. `call` says whom a report is to name.

use crate::base::{
    Caller, Critical, Guarded, Misuse, Tag, TimedOut, Timeout, address, critical, misuse, trace,
};
use crate::scheduling::{Awaitable, Reason, Task, WaitOrder, WaitQueue, wait};

/// How reports and traces speak of a wait.
pub const UNIT: Reason = Reason { words: "a semaphore", letter: b's', offset: 0 };

/// A counting semaphore.
#[repr(C)]
pub struct Semaphore {
    /// The tasks that wait for a unit, and the `queue_type` by which they are woken.
    pub wait_queue: WaitQueue,
    /// How many units can be had without waiting.
    pub count: Guarded<u32>,
    /// Tells one that C has set up from garbage or a copy.
    pub tag: Tag,
}

impl Semaphore {
    /// A semaphore with `count` units.
    pub const fn new(count: u32, queue_type: WaitOrder) -> Self {
        let (count, wait_queue) = (Guarded::new(count), WaitQueue::new(queue_type));
        Self { tag: Tag::blank(), count, wait_queue }
    }

    /// Takes a unit, or gives up when `timeout` has passed.
    #[inline(always)]
    pub fn acquire(&'static self, timeout: Timeout, call: impl Caller) -> Result<(), TimedOut> {
        let cs = self.acquire_within(critical(), &UNIT, timeout, call)?;
        trace::record(&cs, trace::Event::Taken, address(self), UNIT.letter.into());
        Ok(())
    }

    /// Gives a unit, and wakes one waiter if there is one. A more urgent one runs at once.
    #[inline(always)]
    pub fn release(&'static self, call: impl Caller) {
        let cs = critical();
        trace::record(&cs, trace::Event::Given, address(self), UNIT.letter.into());
        self.release_within(cs, call);
    }

    /// Acquires, as a step of the caller's critical section. Any wait is for this `reason`.
    #[inline(always)]
    pub(crate) fn acquire_within(
        &'static self,
        cs: Critical,
        reason: &'static Reason,
        timeout: Timeout,
        call: impl Caller,
    ) -> Result<Critical, TimedOut> {
        if self.try_take(&cs) {
            return Ok(cs);
        }
        core::hint::cold_path();
        wait::until(self, cs, reason, timeout.limit()?, call.call(), Self::attempt)
    }

    /// Step 1.
    pub fn try_take(&self, cs: &Critical) -> bool {
        self.count.decrement_unless_zero(cs)
    }

    fn attempt(&self, cs: &Critical, _: &Task) -> bool {
        self.try_take(cs)
    }

    /// Releases, and ends the caller's critical section.
    #[inline(always)]
    pub(crate) fn release_within(&'static self, cs: Critical, call: impl Caller) {
        if !self.count.increment(&cs) {
            misuse::report(call, move || Misuse::Overflow { object: address(self) });
        }
        wait::wake_first_and_reschedule(cs, &self.wait_queue);
    }

    /// How many units can be had without waiting.
    pub fn available(&self) -> u32 {
        self.count.get(&critical())
    }
}

impl Awaitable for Semaphore {
    fn wait_queue(&self) -> &WaitQueue {
        &self.wait_queue
    }

    /// A task that is suspended or destroyed after its wake-up passes that on to the next.
    fn on_withdraw(&'static self, cs: &Critical, _: &'static Task, was_woken: bool) {
        if was_woken && self.count.get(cs) > 0 {
            wait::wake_next(cs, &self.wait_queue);
        }
    }
}
