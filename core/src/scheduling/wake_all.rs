//! Waking all the tasks that wait for an object, as a broadcast does.
//!
//! There may be thousands, so this goes one waiter at a time, and interrupts come in between. The
//! first is woken at once. If there are more, the rest is [deferred] work, which comes before any that
//! is deferred later. No task runs until it is done, so none can join the queue meanwhile. But a handler
//! may take any waiter away, so the wait queue keeps the place.

use core::ptr;

use super::wait_queue::NEXT_TO_WAKE;
use super::{Awaitable, Task, WaitQueue, deferred, scheduler};
use crate::base::{Critical, Guarded};

/// The object whose remaining waiters are yet to be woken. There is one at a time.
static UNFINISHED: Guarded<Option<&'static dyn Awaitable>> = Guarded::new(None);

/// [Wakes](Awaitable::on_wake_all) each waiter of `object`, in queue order. The caller must go on to
/// [reschedule](scheduler::reschedule).
pub fn wake_all(cs: &Critical, object: &'static impl Awaitable) {
    deferred::now_or_defer(cs, move |cs| begin(cs, object));
}

/// The same, for work that has come through [`deferred::now_or_defer`] itself.
#[inline(never)]
pub(crate) fn begin(cs: &Critical, object: &'static impl Awaitable) {
    if object.wait_queue().first(cs).is_some_and(|first| step(cs, object, first)) {
        UNFINISHED.set(cs, Some(object));
        scheduler::request_deferred_work(cs);
    }
}

/// Takes the remaining steps, and lets interrupts in between them. Deferred work.
pub(super) fn finish(cs: &Critical) {
    // A handler may flush this meanwhile, and even begin another.
    while let Some(object) = UNFINISHED.get(cs) {
        let next = object.wait_queue().first(cs).and(NEXT_TO_WAKE.get(cs));
        if !next.is_some_and(|waiter| step(cs, object, waiter)) {
            return UNFINISHED.set(cs, None);
        }
        cs.let_interrupts_in();
    }
}

/// Deals with one waiter, and returns whether another is to follow.
fn step(cs: &Critical, object: &'static (impl Awaitable + ?Sized), waiter: &'static Task) -> bool {
    let next = object.wait_queue().tasks.after(cs, waiter);
    NEXT_TO_WAKE.set(cs, next);
    object.on_wake_all(cs, waiter) && next.is_some()
}

pub(super) fn is_unfinished(cs: &Critical) -> bool {
    UNFINISHED.get(cs).is_some()
}

pub(super) fn is_unfinished_in(cs: &Critical, queue: &WaitQueue) -> bool {
    UNFINISHED.get(cs).is_some_and(|object| ptr::eq(object.wait_queue(), queue))
}

/// A waiter has moved within `queue`, perhaps to a place that has been passed. So start again.
pub(super) fn restart_in(cs: &Critical, queue: &WaitQueue) {
    if is_unfinished_in(cs, queue) {
        NEXT_TO_WAKE.set(cs, queue.first(cs));
    }
}
