//! Deferred work: what visits many tasks, and so may not keep interrupts off.
//!
//! **An example.** An interrupt handler raises the priority of a task that waits for a mutex. The
//! mutex's owner has to inherit that, and so has the owner of any mutex for which that one waits.
//!
//! 1. The handler's call hands a closure to [`defer`], which queues it and forbids task switches. The
//!    call returns, and so does the handler.
//! 2. Still on the kernel stack, [`run_deferred_work`](super::interrupt::run_deferred_work) runs the
//!    closure. That goes from owner to owner, and lets interrupts in after each. A second handler may
//!    run there. If it defers work too, that queues behind.
//! 3. When the queue is empty, switches are allowed again, and the most urgent task runs.
//!
//! If a task makes the call, its [`reschedule`](super::scheduler::reschedule) moves to the kernel stack
//! for step 2. Either way no task sees the work half done. Only a handler can, or code that keeps
//! interrupts off, and its calls [`flush`] the work before they look at the outcome.
//!
//! Deferred work never switches tasks. It borrows nothing from its caller's stack, since a handler may
//! destroy the caller meanwhile. After it lets interrupts in, it reads again whatever it needs.

use core::mem::{MaybeUninit, transmute_copy};

use super::{WaitQueue, scheduler, wake_all};
use crate::base::{Critical, Guarded, critical};

const CAPACITY: usize = 32;

/// A closure with its type erased, as there is no heap to box it in.
#[derive(Clone, Copy)]
struct Work {
    call: unsafe fn(&Captures, &Critical),
    captures: Captures,
}

type Captures = [MaybeUninit<usize>; 3];

/// A ring buffer, with counts since boot that wrap.
static QUEUE: [Guarded<Option<Work>>; CAPACITY] = [const { Guarded::new(None) }; _];
static ADDED: Guarded<usize> = Guarded::new(0);
pub(super) static BEGUN: Guarded<usize> = Guarded::new(0);

/// Queues `work`. The caller must go on to [reschedule](scheduler::reschedule), or to block.
#[inline(never)]
pub fn defer<F: FnOnce(&Critical) + Copy + 'static>(cs: &Critical, work: F) {
    unsafe fn call<F: FnOnce(&Critical)>(captures: &Captures, cs: &Critical) {
        // SAFETY: `defer` put an `F` there.
        unsafe { transmute_copy::<Captures, F>(captures)(cs) }
    }

    const { assert!(size_of::<F>() <= size_of::<Captures>()) };
    let mut captures: Captures = [MaybeUninit::uninit(); _];
    // SAFETY: it fits.
    unsafe { captures.as_mut_ptr().cast::<F>().write_unaligned(work) };
    while ADDED.get(cs).wrapping_sub(BEGUN.get(cs)) == CAPACITY {
        run_next(cs);
    }
    let index = ADDED.replace(cs, ADDED.get(cs).wrapping_add(1));
    QUEUE[index % CAPACITY].set(cs, Some(Work { call: call::<F>, captures }));
    scheduler::request_deferred_work(cs);
}

/// For `work` that is short, but must not overtake deferred work: does it now, if there is none.
#[inline(always)]
pub fn now_or_defer(cs: &Critical, work: impl FnOnce(&Critical) + Copy + 'static) {
    if scheduler::has_deferred_work(cs) && has_any(cs) {
        core::hint::cold_path();
        defer(cs, work);
    } else {
        work(cs);
    }
}

/// Does the deferred work now, for a caller that is about to look at its outcome. If all that remains is
/// the rest of a [`wake_all()`](super::wake_all()), that is done only if it concerns these `waiters`.
///
/// Only a caller with interrupts off can find any, and they stay off.
pub fn flush(cs: &Critical, waiters: Option<&WaitQueue>) {
    if scheduler::has_deferred_work(cs)
        && (!is_empty(cs) || waiters.is_some_and(|queue| wake_all::is_unfinished_in(cs, queue)))
    {
        run_all_now();
    }
}

#[cold]
#[inline(never)]
pub(super) fn run_all_now() {
    run_all(&critical());
}

pub(super) fn is_empty(cs: &Critical) -> bool {
    ADDED.get(cs) == BEGUN.get(cs)
}

/// Empties the queue, and lets interrupts in before each piece of work and after the last.
#[inline(never)]
pub(super) fn run_all(cs: &Critical) {
    cs.let_interrupts_in();
    while has_any(cs) {
        run_next(cs);
        cs.let_interrupts_in();
    }
}

fn has_any(cs: &Critical) -> bool {
    !is_empty(cs) || wake_all::is_unfinished(cs)
}

#[inline(never)]
fn run_next(cs: &Critical) {
    if wake_all::is_unfinished(cs) {
        return wake_all::finish(cs);
    }
    let index = BEGUN.replace(cs, BEGUN.get(cs).wrapping_add(1));
    if let Some(Work { call, captures }) = QUEUE[index % CAPACITY].get(cs) {
        // SAFETY: `defer` paired the function with its captures.
        unsafe { call(&captures, cs) };
    }
}
