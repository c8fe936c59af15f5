//! Event flags.
//!
//! Unlike a unit of a semaphore, flags are handed over: the call that sets them matches each waiter,
//! most urgent first, and clears what that one asked to have cleared. So a waiter sees flags that are
//! cleared again at once, and a flag that is set again after the wake survives.
//!
//! That is a job, during which handlers may take any waiter away. It therefore keeps no place in the
//! queue, but moves the waiters from one queue to a second, and the two then change roles. A handler
//! that uses the event meanwhile first finishes that pass, with interrupts off.

use eos_hal::{Critical, Guarded};

use crate::call::Call;
use crate::report::misuse;
use crate::tag::Tag;
use crate::task::Task;
use crate::wait::{self, Awaited, Patience, TimedOut, WaitOrder};
use crate::wait_queue::WaitQueue;
use crate::{critical, scheduler, wake};

/// Which of the flags in a mask end a wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Match {
    /// Any one of them.
    Any,
    /// All of them together.
    All,
}

/// What a task wants of an event.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    /// The flags that it waits for, or once it is `served` those that it got.
    mask: u32,
    wanted: Match,
    clear: bool,
    served: bool,
    /// Which of the event's queues it is in.
    side: bool,
}

impl Request {
    pub(crate) const NONE: Self =
        Self { mask: 0, wanted: Match::Any, clear: false, served: false, side: false };
}

/// Thirty-two flags that tasks can wait for.
#[repr(C)]
pub struct Event {
    /// Set up by the C front.
    pub tag: Tag,
    flags: Guarded<u32>,
    wait_queues: [WaitQueue; 2],
    /// The queue that holds the waiters, or during a pass those not yet looked at.
    side: Guarded<bool>,
    in_pass: Guarded<bool>,
    /// The scheduler calls that method through here, so a program with no event links none of this.
    pub(crate) take_back: fn(&Self, &Critical, &Task),
}

impl Event {
    /// An event with every flag clear.
    #[expect(clippy::new_without_default, reason = "it is built in constants")]
    pub const fn new() -> Self {
        Self {
            tag: Tag::blank(),
            flags: Guarded::new(0),
            wait_queues: [WaitQueue::new(), WaitQueue::new()],
            side: Guarded::new(false),
            in_pass: Guarded::new(false),
            take_back: Self::take_back,
        }
    }

    /// Sets flags, and wakes every waiter that is then satisfied.
    pub fn set(&'static self, flags: u32) {
        scheduler::job(&critical(), move |cs| self.raise(cs, flags));
    }

    /// Clears flags.
    pub fn clear(&self, flags: u32) {
        let cs = &critical();
        self.finish_pass(cs);
        self.flags.update(cs, |set| set & !flags);
    }

    /// Waits for flags of `mask`, and returns those that are set.
    pub fn wait(
        &'static self,
        mask: u32,
        wanted: Match,
        clear: bool,
        timeout: impl Patience,
        call: Call,
    ) -> Result<u32, TimedOut> {
        if mask == 0 {
            misuse::invalid(call, self, "mask", 0, "one flag or more");
        }
        let (cs, awaited) = (&critical(), Awaited::Event(self));
        self.finish_pass(cs);
        let request = Request { mask, wanted, clear, served: false, side: self.side.get(cs) };
        if let Some(matched) = self.take(cs, request) {
            return Ok(matched);
        }
        let permit = wait::permit(cs, awaited, timeout, call)?;
        scheduler::current(cs).request.set(cs, request);
        wait::until(cs, awaited, permit, |task| {
            let handed = task.request.replace(cs, Request { side: self.side.get(cs), ..request });
            if handed.served { Some(handed.mask) } else { self.take(cs, request) }
        })
    }

    fn take(&self, cs: &Critical, request: Request) -> Option<u32> {
        let matched = self.flags.get(cs) & request.mask;
        if matched == 0 || request.wanted == Match::All && matched != request.mask {
            return None;
        }
        if request.clear {
            self.flags.update(cs, |set| set & !matched);
        }
        Some(matched)
    }

    #[inline(never)]
    fn raise(&self, cs: &Critical, flags: u32) {
        self.finish_pass(cs);
        self.flags.update(cs, |set| set | flags);
        self.in_pass.set(cs, true);
        self.finish_pass(cs);
    }

    /// Looks at the waiters that the present pass has not reached. A handler that interrupts a pass
    /// does this before its own call, which makes each call a single step as tasks see it.
    #[inline(never)]
    fn finish_pass(&self, cs: &Critical) {
        while self.in_pass.get(cs) {
            let side = self.side.get(cs);
            let queue = &self.wait_queues[usize::from(side)];
            let Some(task) = queue.first(cs) else {
                self.side.set(cs, !side);
                return self.in_pass.set(cs, false);
            };
            let request = task.request.get(cs);
            if let Some(mask) = self.take(cs, request) {
                task.request.set(cs, Request { mask, served: true, ..request });
                wake::first(cs, queue);
            } else {
                task.request.set(cs, Request { side: !side, ..request });
                queue.remove_first(cs, task);
                self.queue_for(cs, task).insert(cs, task, WaitOrder::Priority);
            }
            cs.let_interrupts_in();
        }
    }

    /// Sets again the flags that were cleared for a woken task that will not run now. Part of a job.
    fn take_back(&self, cs: &Critical, task: &Task) {
        let request = task.request.get(cs);
        if request.served && request.clear {
            task.request.set(cs, Request { served: false, ..request });
            self.raise(cs, request.mask);
        }
    }

    #[inline(always)]
    pub(crate) fn queue_for(&self, cs: &Critical, task: &Task) -> &WaitQueue {
        &self.wait_queues[usize::from(task.request.get(cs).side)]
    }

    /// Whether tasks wait for it.
    pub fn is_in_use(&self, cs: &Critical) -> bool {
        self.wait_queues.iter().any(|queue| queue.is_in_use(cs))
    }
}
