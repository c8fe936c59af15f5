//! Mutexes: locks that know their owner, so that waiters can lend it their priority.
//!
//! Unlocking frees the mutex and wakes the most urgent waiter, which tries again as a semaphore's
//! does. The lending is in [`inheritance`].

use core::ptr;

use eos_hal::{Critical, Guarded};

use super::inheritance;
use crate::call::{Call, Caller};
use crate::report::misuse;
use crate::tag::Tag;
use crate::task::{State, Task};
use crate::wait::{self, Awaited, Patience, TimedOut};
use crate::wait_queue::WaitQueue;
use crate::{critical, interrupt, scheduler, trace, wake};

/// A mutex with priority inheritance. It is not recursive.
#[repr(C)]
pub struct Mutex {
    /// Set up by the C front.
    pub tag: Tag,
    pub(crate) owner: Guarded<Option<&'static Task>>,
    pub(crate) wait_queue: WaitQueue,
    /// The mutex that the owner locked before this one.
    next_held: Guarded<Option<&'static Mutex>>,
    /// The scheduler calls that method through here, so a program with no mutex links none of this.
    pub(crate) lose_waiter: fn(&Self, &Critical, State),
}

impl Mutex {
    /// A mutex that is free.
    #[expect(clippy::new_without_default, reason = "it is built in constants")]
    pub const fn new() -> Self {
        Self {
            tag: Tag::blank(),
            owner: Guarded::new(None),
            wait_queue: WaitQueue::new(),
            next_held: Guarded::new(None),
            lose_waiter: Self::lose_waiter,
        }
    }

    /// Makes the caller the owner.
    #[inline(always)]
    pub fn lock(&'static self, timeout: impl Patience, call: impl Caller) -> Result<(), TimedOut> {
        let cs = critical();
        if self.is_uncontended(&cs) && self.take(&cs, scheduler::current(&cs)) {
            return Ok(());
        }
        self.lock_in_full(cs, timeout, call.call())
    }

    #[cold]
    #[inline(never)]
    fn lock_in_full(
        &'static self,
        cs: Critical,
        timeout: impl Patience,
        call: Call,
    ) -> Result<(), TimedOut> {
        let (cs, awaited) = (&cs, Awaited::Mutex(self));
        if !self.take(cs, self.caller(cs, call)) {
            let permit = wait::permit(cs, awaited, timeout, call)?;
            wait::until(cs, awaited, permit, |task| self.take(cs, task).then_some(()))?;
        }
        inheritance::review_current(cs);
        Ok(())
    }

    #[inline(always)]
    fn take(&'static self, cs: &Critical, task: &'static Task) -> bool {
        if self.owner.get(cs).is_some() {
            return false;
        }
        self.owner.set(cs, Some(task));
        self.next_held.set(cs, task.held.replace(cs, Some(self)));
        trace::mutex(cs, trace::Event::Taken, self);
        true
    }

    /// Frees the mutex, which the caller must hold, and runs whichever task is then most urgent.
    #[inline(always)]
    pub fn unlock(&'static self, call: impl Caller) {
        let cs = critical();
        if !(self.is_uncontended(&cs) && self.free_if_at(&cs, &scheduler::current(&cs).held)) {
            self.unlock_in_full(cs, call.call());
        }
    }

    #[cold]
    #[inline(never)]
    fn unlock_in_full(&'static self, cs: Critical, call: Call) {
        self.give_up(&cs, call);
        scheduler::reschedule(&cs);
    }

    /// As [`unlock`](Self::unlock), but switches to nothing.
    pub(super) fn give_up(&'static self, cs: &Critical, call: Call) {
        let mut place = &self.caller(cs, call).held;
        while !self.free_if_at(cs, place) {
            place = &place.get(cs).unwrap_or_else(|| misuse::mutex_not_held(call, self)).next_held;
        }
        self.offer(cs);
        inheritance::review_current(cs);
    }

    /// Frees the mutex if it stands at this place in a task's list of mutexes.
    #[inline(always)]
    fn free_if_at(&self, cs: &Critical, place: &Guarded<Option<&'static Self>>) -> bool {
        if place.get(cs).is_none_or(|held| !ptr::eq(held, self)) {
            return false;
        }
        place.set(cs, self.next_held.get(cs));
        self.owner.set(cs, None);
        trace::mutex(cs, trace::Event::Given, self);
        true
    }

    /// The common case: the caller has interrupts on, so it is no handler, and no task waits, so no
    /// priority changes.
    #[inline(always)]
    fn is_uncontended(&self, cs: &Critical) -> bool {
        cs.interrupts_were_on() && self.wait_queue.first(cs).is_none()
    }

    fn caller(&self, cs: &Critical, call: Call) -> &'static Task {
        if interrupt::in_handler(cs) {
            misuse::mutex_in_handler(call, self);
        }
        scheduler::current(cs)
    }

    /// Wakes the first waiter if the mutex is free. Switches to nothing.
    pub(crate) fn offer(&self, cs: &Critical) {
        if self.owner.get(cs).is_none() {
            wake::first(cs, &self.wait_queue);
        }
    }

    /// A task that waited here, and was in `state`, has been withdrawn. Part of a job.
    fn lose_waiter(&self, cs: &Critical, state: State) {
        match state {
            State::Waiting => inheritance::review_owner(cs, self),
            State::Woken => self.offer(cs),
            _ => {}
        }
    }

    /// The mutexes that `task` holds.
    pub(super) fn held_by(cs: &Critical, task: &Task) -> impl Iterator<Item = &'static Self> {
        core::iter::successors(task.held.get(cs), |mutex| mutex.next_held.get(cs))
    }

    /// Whether a task holds it or waits for it. It may be garbage that an earlier object left.
    pub fn is_in_use(&self, cs: &Critical) -> bool {
        let holds_it = |owner| Self::held_by(cs, owner).any(|held| ptr::eq(held, self));
        Task::live_at(cs, &self.owner).is_some_and(holds_it) || self.wait_queue.is_in_use(cs)
    }
}
