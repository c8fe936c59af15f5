//! Conditions: a wait that gives up a lock in the same step, so that no notify is lost.
//!
//! The task first joins the queue, and a job then gives up its lock, before any other task runs.

use super::{Mutex, Semaphore};
use crate::ground::{Call, Critical, Tag, TimedOut, Timeout, critical};
use crate::scheduling::walk::Visitor;
use crate::scheduling::{
    Awaitable, Noun, State, Task, WaitOrder, WaitQueue, inheritance, scheduler, wait, walk,
};

const NOTIFY: Noun = Noun { words: "a condition", letter: b'c', offset: 0 };

/// A waiter's note, once it has been suspended. It then returns as if notified.
const EXCUSED: [u32; 2] = [1, 0];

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
        _ = self.wait(&critical(), Timeout::Forever, call, move |_| semaphore.release(call));
        _ = semaphore.acquire(Timeout::Forever, call);
    }

    /// Unlocks `mutex` and waits for a notify. The caller holds the mutex again on return, even
    /// after a timeout.
    pub fn wait_with_mutex(
        &'static self,
        mutex: &'static Mutex,
        timeout: Timeout,
        call: Call,
    ) -> Result<(), TimedOut> {
        let cs = critical();
        mutex.check_caller_is_owner(&cs, call);
        let owner = scheduler::current(&cs);
        let outcome = self.wait(&cs, timeout, call, move |cs| {
            mutex.free(cs, owner);
            mutex.lock.offer(cs);
            inheritance::review_soon(cs, owner);
        })?;
        drop(cs);
        _ = mutex.lock(Timeout::Forever, call);
        outcome
    }

    /// Fails, without calling `unlock`, if the timeout allows no wait. Otherwise returns the wait's
    /// outcome.
    pub fn wait(
        &'static self,
        cs: &Critical,
        timeout: Timeout,
        call: Call,
        unlock: impl FnOnce(&Critical) + Copy + 'static,
    ) -> Result<Result<(), TimedOut>, TimedOut> {
        let permit = wait::permit(cs, self, &NOTIFY, timeout, call)?;
        scheduler::current(cs).wait.note.set(cs, [0; 2]);
        Ok(permit.until_after(cs, unlock, Self::was_notified))
    }

    fn was_notified(&self, cs: &Critical) -> Option<()> {
        let task = scheduler::current(cs);
        (task.state.get(cs) == State::Woken || task.wait.note.get(cs) == EXCUSED).then_some(())
    }

    /// Wakes the first waiter, if any.
    pub fn notify(&self) {
        self.wait_queue.wake_one(critical());
    }

    /// Wakes every waiter, in queue order.
    pub fn broadcast(&'static self) {
        let cs = critical();
        walk::through(&cs, self);
        scheduler::reschedule(cs);
    }
}

impl Awaitable for Condition {
    fn wait_queue(&self) -> &WaitQueue {
        &self.wait_queue
    }

    fn deserted(&'static self, cs: &Critical, waiter: &'static Task, _: bool) {
        if waiter.state.get(cs) == State::Suspended {
            waiter.wait.note.set(cs, EXCUSED);
            waiter.wait.timer.cancel(cs);
        }
    }
}

impl Visitor for Condition {}
