//! Counting semaphores.
//!
//! - **Acquire:** if `count` is above zero, decrement it. Otherwise give up or wait, by the timeout.
//!   A woken task checks `count` again, since another may have taken the unit first.
//! - **Release:** increment `count`, and wake one waiter if there is one.
//!
//! Each is one critical section: `critical()` turns interrupts off, and dropping what it returns
//! puts them back as they were.

use crate::ground::{
    Caller, Critical, Guarded, Limit, Misuse, Tag, TimedOut, address, critical, misuse, trace,
};
use crate::scheduling::{Awaitable, Noun, Task, WaitOrder, WaitQueue, wait};

const UNIT: Noun = Noun { words: "a semaphore", letter: b's', offset: 0 };

/// A counting semaphore.
#[repr(C)]
pub struct Semaphore {
    /// The tasks that wait for a unit, and the `queue_type` by which they are woken.
    pub wait_queue: WaitQueue,
    /// How many units can be had without waiting.
    pub count: Guarded<u32>,
    /// Set up by the C front.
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
    pub fn acquire(&'static self, timeout: impl Limit, call: impl Caller) -> Result<(), TimedOut> {
        wait::to_take(critical(), self, &UNIT, timeout, call, Self::try_take)
    }

    /// Gives a unit, and wakes one waiter if there is one. A more urgent one runs at once.
    #[inline(always)]
    pub fn release(&'static self, call: impl Caller) {
        let cs = critical();
        trace::record(&cs, trace::Event::Given, address(self), UNIT.letter.into());
        self.give(cs, call);
    }

    /// Acquires, within the caller's critical section. While there is no unit the caller waits in
    /// `wait_queue` for what `noun` names, and looks again each time that it is woken.
    #[inline(always)]
    pub(crate) fn take(
        &'static self,
        cs: &Critical,
        noun: &'static Noun,
        timeout: impl Limit,
        call: impl Caller,
    ) -> Result<(), TimedOut> {
        wait::until(cs, self, noun, timeout, call, Self::try_take)
    }

    fn try_take(&self, cs: &Critical) -> Option<()> {
        self.count.decrement_unless_zero(cs).then_some(())
    }

    /// Releases, as the last step of the caller's critical section.
    #[inline(always)]
    pub(crate) fn give(&'static self, cs: Critical, call: impl Caller) {
        if self.count.increment_overflows(&cs) {
            misuse::report(call, move || Misuse::Overflow { object: address(self) });
        }
        self.wait_queue.wake_one(cs);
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

    /// A task that is suspended or destroyed after its wake passes the wake on to the next.
    fn deserted(&'static self, cs: &Critical, _: &'static Task, woken: bool) {
        if woken && self.count.get(cs) > 0 {
            self.wait_queue.wake_first(cs);
        }
    }
}
