//! A walk: the [`job`] that shows an object each of its waiters, from the first.
//!
//! Handlers may take any waiter away between two steps, so the wait queue keeps the walk's place.
//! The first step is taken at once, and since that is often the last, there is seldom a job at all.

use core::ptr;

use super::wait_queue::NEXT_TO_VISIT;
use super::{Awaitable, Task, WaitQueue, job};
use crate::ground::{Critical, Guarded};

/// An object whose waiters are walked through.
pub trait Visitor: Awaitable {
    /// Looks at one waiter, and returns whether the walk is to go on. Most objects just wake each.
    fn visit(&'static self, cs: &Critical, waiter: &'static Task) -> bool {
        self.wait_queue().wake(cs, waiter);
        true
    }

    /// Takes the remaining steps. It is a method so that each step is a direct call.
    fn finish_walk(&'static self, cs: &Critical) {
        // A handler may finish this walk meanwhile, and begin another.
        while VISITOR.get(cs).is_some_and(|visitor| ptr::addr_eq(visitor, self)) {
            let waiter = self.wait_queue().first(cs).and(NEXT_TO_VISIT.get(cs));
            if !waiter.is_some_and(|waiter| step(cs, self, waiter)) {
                return VISITOR.set(cs, None);
            }
            cs.let_interrupts_in();
        }
    }
}

static VISITOR: Guarded<Option<&'static dyn Visitor>> = Guarded::new(None);

/// Shows `visitor` all its waiters, after any earlier jobs. The caller must go on to reschedule.
#[inline(always)]
pub fn through(cs: &Critical, visitor: &'static impl Visitor) {
    job::in_order(cs, move |cs| begin(cs, visitor));
}

/// Begins a walk. Call this [in order](job::in_order), as there is only one at a time.
#[inline(never)]
pub(crate) fn begin(cs: &Critical, visitor: &'static impl Visitor) {
    if visitor.wait_queue().first(cs).is_some_and(|first| step(cs, visitor, first)) {
        VISITOR.set(cs, Some(visitor));
        job::note_pending(cs);
    }
}

/// Returns whether there is a next step.
#[inline(always)]
fn step(cs: &Critical, visitor: &'static (impl Visitor + ?Sized), waiter: &'static Task) -> bool {
    let next = visitor.wait_queue().tasks.after(cs, waiter);
    NEXT_TO_VISIT.set(cs, next);
    visitor.visit(cs, waiter) && next.is_some()
}

pub(super) fn is_under_way(cs: &Critical) -> bool {
    VISITOR.get(cs).is_some()
}

pub(super) fn is_in(cs: &Critical, queue: &WaitQueue) -> bool {
    VISITOR.get(cs).is_some_and(|visitor| ptr::eq(visitor.wait_queue(), queue))
}

pub(super) fn finish(cs: &Critical) {
    if let Some(visitor) = VISITOR.get(cs) {
        visitor.finish_walk(cs);
    }
}

/// A waiter has moved within `queue`, perhaps to a place that the walk has passed.
pub(super) fn restart_in(cs: &Critical, queue: &WaitQueue) {
    if is_in(cs, queue) {
        NEXT_TO_VISIT.set(cs, queue.first(cs));
    }
}
