//! Joining: waiting for a task to end.
//!
//! A task wakes its joiners and then ends, in one critical section and the work that this defers. A handler
//! may come between those, but no task. So no joiner runs while the task still needs its stack.

use eos_core::base::call::Call;
use eos_core::base::timeout::{TimedOut, Timeout};
use eos_core::scheduling::scheduler;
use eos_core::scheduling::task::{self, State, Task};
use eos_core::scheduling::wait::{self, Awaitable, Reason};
use eos_core::scheduling::wait_queue::{WaitOrder, WaitQueue};
use eos_core::scheduling::wake_all;
use eos_hal::{Critical, Guarded};

use crate::critical;

const END: Reason = Reason { words: "its end", letter: b'j', offset: 0 };

/// A task that others can wait for. It must end by [`exit`](Self::exit) or
/// [`destroy`](Self::destroy). A new one is all zeros.
#[repr(C)]
pub struct Joinable {
    /// First, so that both have one address.
    pub task: Task,
    joiners: WaitQueue,
    /// How often it has ended, since it may be created again before a joiner runs.
    ends: Guarded<u32>,
    pub(super) is_kept: Guarded<bool>,
}

impl Joinable {
    /// One that has not been created.
    #[expect(clippy::new_without_default, reason = "it is built in constants")]
    pub const fn new() -> Self {
        Self {
            task: Task::new(),
            joiners: WaitQueue::new(WaitOrder::Fifo),
            ends: Guarded::new(0),
            is_kept: Guarded::new(false),
        }
    }

    /// Makes references to it good for ever: if it is a thread, that is never freed.
    pub fn keep(&self) {
        self.is_kept.set(&critical(), true);
    }

    /// Whether it has ended, and has not been created again.
    pub fn has_ended(&self) -> bool {
        self.task.state.get(&critical()) == State::Ended
    }

    /// Waits for its end, or gives up when `timeout` has passed. Any number of tasks may.
    pub fn join(&'static self, timeout: Timeout, call: Call) -> Result<(), TimedOut> {
        let cs = self.task.enter(call);
        if self.has_ended() {
            return Ok(());
        }
        let ends = self.ends.get(&cs);
        let attempt = move |it: &Self, cs: &Critical, _| it.has_ended() || it.ends.get(cs) != ends;
        wait::until(self, cs, &END, timeout.limit()?, call, attempt).map(drop)
    }

    /// Ends the task, as a return from its entry function would.
    ///
    /// # Safety
    /// It must be the caller, and no handler. Its frames vanish without their destructors.
    pub unsafe fn exit(&'static self) -> ! {
        let cs = critical();
        self.wake_joiners(&cs);
        // SAFETY: the caller's promise.
        unsafe { task::exit() }
    }

    /// Ends the task wherever it is. Does not return if that is the caller.
    ///
    /// # Safety
    /// As for [`Task::destroy`].
    pub unsafe fn destroy(&'static self, call: Call) {
        let cs = critical();
        if self.task.state.get(&cs).is_live() {
            self.wake_joiners(&cs);
        }
        // SAFETY: the caller's promise.
        unsafe { self.task.destroy(call) };
        scheduler::reschedule(cs);
    }

    fn wake_joiners(&'static self, cs: &Critical) {
        self.ends.update(cs, |ends| ends.wrapping_add(1));
        wake_all(cs, self);
    }
}

impl Awaitable for Joinable {
    fn wait_queue(&self) -> &WaitQueue {
        &self.joiners
    }
}
