//! Conditions: a wait that gives up a lock in the same step, so that no notify is lost.
//!
//! The unlock is [deferred] work, which runs once the task is in the queue, and before any other task.

use core::num::NonZero;

use super::{Mutex, Semaphore};
use crate::base::{Call, Critical, Tag, TimedOut, Timeout, address, critical, trace};
use crate::scheduling::{
    Awaitable, Reason, State, Task, WaitOrder, WaitQueue, deferred, scheduler, wait, wake_all,
};

/// How reports and traces speak of a wait.
pub const NOTIFY: Reason = Reason { words: "a condition", letter: b'c', offset: 0 };

/// A waiter's mode, once it has been suspended. It may miss a notify then, so it returns as if it had one.
const WAS_SUSPENDED: u8 = 1;

/// A condition variable.
#[repr(C)]
pub struct Condition {
    /// Set up by the C front.
    pub tag: Tag,
    wait_queue: WaitQueue,
}

impl Condition {
    /// A condition with no waiters.
    pub const fn new(queue_type: WaitOrder) -> Self {
        Self { tag: Tag::blank(), wait_queue: WaitQueue::new(queue_type) }
    }

    /// Releases `semaphore`, waits for a notify, and acquires the semaphore again.
    pub fn wait_with_semaphore(&'static self, semaphore: &'static Semaphore, call: Call) {
        _ = self.wait(critical(), None, call, move |_| semaphore.release(call));
        _ = semaphore.acquire(Timeout::FOREVER, call);
    }

    /// Unlocks `mutex` and waits for a notify. The caller holds the mutex again on return, even
    /// after a timeout. If that allows no wait at all, the mutex stays locked throughout.
    pub fn wait_with_mutex(
        &'static self,
        mutex: &'static Mutex,
        timeout: Timeout,
        call: Call,
    ) -> Result<(), TimedOut> {
        let cs = critical();
        mutex.check_caller_is_owner(&cs, call);
        let (ticks, owner) = (timeout.limit()?, scheduler::current(&cs));
        let outcome = self.wait(cs, ticks, call, move |cs| {
            mutex.free(cs, owner);
            mutex.pass_on(cs, owner);
        });
        _ = mutex.lock(Timeout::FOREVER, call.announce());
        outcome
    }

    fn wait(
        &'static self,
        cs: Critical,
        ticks: Option<NonZero<u32>>,
        call: Call,
        unlock: impl FnOnce(&Critical) + Copy + 'static,
    ) -> Result<(), TimedOut> {
        deferred::defer(&cs, unlock);
        scheduler::current(&cs).wait.mode.set(&cs, 0);
        wait::until(self, cs, &NOTIFY, ticks, call, Self::was_notified).map(drop)
    }

    fn was_notified(&self, cs: &Critical, task: &'static Task) -> bool {
        task.is_woken(cs) || task.wait.mode.get(cs) == WAS_SUSPENDED
    }

    /// Wakes the first waiter, if any.
    pub fn notify(&self) {
        let cs = critical();
        trace::record(&cs, trace::Event::Notifies, address(self), 0);
        wait::wake_first_and_reschedule(cs, &self.wait_queue);
    }

    /// Wakes every waiter, in queue order.
    pub fn broadcast(&'static self) {
        let cs = critical();
        trace::record(&cs, trace::Event::Notifies, address(self), 0);
        wake_all(&cs, self);
        scheduler::reschedule(cs);
    }
}

impl Awaitable for Condition {
    fn wait_queue(&self) -> &WaitQueue {
        &self.wait_queue
    }

    /// A notify stays with the task that it woke, so nothing is passed on.
    fn on_withdraw(&'static self, cs: &Critical, waiter: &'static Task, _: bool) {
        if waiter.state.get(cs) == State::Suspended {
            waiter.wait.mode.set(cs, WAS_SUSPENDED);
            waiter.wait.timer.cancel(cs);
        }
    }
}
