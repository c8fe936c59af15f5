//! Whether an object that C sets up again is still needed.
//!
//! Its tag may be all that is left of it, as of a local whose function has returned. So nothing here
//! follows a pointer before it has been checked.

use core::ptr;

use eos_core::base::{Ring, address};
use eos_core::comm::{Pool, Queue};
use eos_core::scheduling::deferred;
use eos_core::scheduling::task::Task;
use eos_core::scheduling::timer::{Counter, Timer};
use eos_core::scheduling::wait::{self, Awaitable};
use eos_core::scheduling::wait_queue::WaitQueue;
use eos_core::sync::{Condition, Event, Mutex, Semaphore};
use eos_hal::{Critical, memory};

const HAS_WAITERS: &str = "is initialised again while tasks wait for it";

/// An object that may be needed by the kernel.
pub trait InUse {
    /// The words for setting up one that is.
    const PROBLEM: &str = HAS_WAITERS;
    /// The words for one that is.
    #[allow(dead_code, reason = "only a checked run says them")]
    const WHEN_IN_USE: &str = "an object that tasks wait for";

    fn is_in_use(&self, cs: &Critical) -> bool;
}

impl InUse for Task {
    const PROBLEM: &str = "is a live task, and cannot be created again";

    #[inline(never)]
    fn is_in_use(&self, cs: &Critical) -> bool {
        self.context.stack(cs).label(address(self)).is_some()
    }
}

impl InUse for Counter {
    const PROBLEM: &str = "is initialised again while alarms are set on it or running";
    const WHEN_IN_USE: &str = "a counter with alarms set on it";

    fn is_in_use(&self, cs: &Critical) -> bool {
        // SAFETY: a ring is a pointer, and any bits make a raw one.
        let first =
            |ring| unsafe { ptr::from_ref::<Ring<Timer>>(ring).cast::<*const Timer>().read() };
        let holds_timer = |ring| {
            cs.let_interrupts_in();
            let timer = first(ring);
            // SAFETY: only a readable timer is followed.
            timer.is_aligned()
                && memory::is_readable(timer.addr(), size_of::<Timer>())
                && unsafe { (*timer).slot.is(cs, ring) }
        };
        // This takes one instruction a slot, which matters in a handler.
        let has_any = self.rings().fold(0, |bits, ring| bits | first(ring).addr()) != 0;
        has_any && self.rings().any(holds_timer) || self.ticks_to_process.get(cs) != 0
    }
}

impl InUse for Mutex {
    const PROBLEM: &str = "is initialised again while a task holds it or waits for it";
    const WHEN_IN_USE: &str = "a mutex that is held or waited for";

    fn is_in_use(&self, cs: &Critical) -> bool {
        // Freeing a mutex clears its owner, so a live one either holds it or has overwritten it.
        let is_held =
            live_task_at(cs, &self.lock.owner).is_some_and(|it| it.held.get(cs).is_some());
        is_held || has_waiters(cs, self)
    }
}

impl InUse for Semaphore {
    fn is_in_use(&self, cs: &Critical) -> bool {
        has_waiters(cs, self)
    }
}

impl InUse for Condition {
    fn is_in_use(&self, cs: &Critical) -> bool {
        has_waiters(cs, self)
    }
}

impl InUse for Event {
    fn is_in_use(&self, cs: &Critical) -> bool {
        has_waiters(cs, self)
    }
}

impl InUse for Queue {
    fn is_in_use(&self, cs: &Critical) -> bool {
        has_waiters(cs, &self.putsem) || has_waiters(cs, &self.getsem)
    }
}

impl InUse for Pool {
    fn is_in_use(&self, cs: &Critical) -> bool {
        has_waiters(cs, &self.free)
    }
}

#[inline(always)]
pub fn has_waiters(cs: &Critical, object: &impl Awaitable) -> bool {
    #[inline(never)]
    fn check(cs: &Critical, queue: &WaitQueue) -> bool {
        // A broadcast that a handler left may be about to wake them all.
        deferred::flush(cs, Some(queue));
        let awaited = live_task_at(cs, queue).and_then(|first| wait::queued_for(cs, first));
        awaited.is_some_and(|object| ptr::eq(object.wait_queue(), queue))
    }

    check(cs, object.wait_queue())
}

/// The live task to which the first word of `field` points, if any.
fn live_task_at<T>(cs: &Critical, field: &T) -> Option<&'static Task> {
    // SAFETY: each caller's field begins with a pointer. Any bits make a raw one, and only a readable
    // block is looked at.
    unsafe {
        let task = ptr::from_ref(field).cast::<*const Task>().read();
        let readable = task.is_aligned() && memory::is_readable(task.addr(), size_of::<Task>());
        readable.then(|| &*task).filter(|task| task.is_in_use(cs))
    }
}
