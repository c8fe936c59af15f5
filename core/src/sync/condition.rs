//! Conditions: a wait that gives up a lock in the same step, so that no notify is lost.

use eos_hal::Critical;

use super::{Mutex, Semaphore};
use crate::call::Call;
use crate::tag::Tag;
use crate::task::{State, Task};
use crate::wait::{self, Awaited, TimedOut, Timeout, WaitOrder};
use crate::wait_queue::WaitQueue;
use crate::{critical, scheduler, wake};

/// A condition variable.
#[repr(C)]
pub struct Condition {
    /// Set up by the C front.
    pub tag: Tag,
    pub(crate) wait_queue: WaitQueue,
    pub(crate) queue_type: WaitOrder,
}

impl Condition {
    /// A condition with no waiters.
    pub const fn new(queue_type: WaitOrder) -> Self {
        Self { tag: Tag::blank(), wait_queue: WaitQueue::new(), queue_type }
    }

    /// Releases `semaphore`, waits for a notify, and acquires the semaphore again.
    pub fn wait_with_semaphore(&'static self, semaphore: &'static Semaphore, call: Call) {
        _ = self.wait(Timeout::Forever, call, |cs| {
            semaphore.give(cs, call);
            semaphore.offer(cs);
        });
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
        let outcome = self.wait(timeout, call, |cs| mutex.give_up(cs, call))?;
        _ = mutex.lock(Timeout::Forever, call);
        outcome
    }

    /// Fails, without calling `unlock`, if the timeout allows no wait. Otherwise returns the wait's
    /// outcome.
    fn wait(
        &'static self,
        timeout: Timeout,
        call: Call,
        unlock: impl FnOnce(&Critical),
    ) -> Result<Result<(), TimedOut>, TimedOut> {
        let (cs, awaited) = (&critical(), Awaited::Condition(self));
        let permit = wait::permit(cs, awaited, timeout, call)?;
        unlock(cs);
        // There is nothing to look at again: a task that was suspended and resumed just returns.
        Ok(wait::until(cs, awaited, permit, |task| {
            (task.state.get(cs) == State::Woken || !task.expired.get(cs)).then_some(())
        }))
    }

    /// Wakes the first waiter, if any.
    pub fn notify(&self) {
        wake::first_and_leave(&self.wait_queue, critical());
    }

    /// Wakes every waiter, in queue order.
    pub fn broadcast(&'static self) {
        scheduler::job(&critical(), move |cs| {
            while wake::first(cs, &self.wait_queue) {
                cs.let_interrupts_in();
            }
        });
    }

    /// `task` is about to be suspended. If it is in a condition wait that has not timed out, that
    /// ends as after a notify, however late the task is resumed.
    pub(crate) fn excuse(cs: &Critical, task: &'static Task) {
        if let (State::Waiting | State::Woken, Awaited::Condition(_)) =
            (task.state.get(cs), task.awaited.get(cs))
        {
            task.timer.cancel(cs);
            task.expired.set(cs, false);
        }
    }

    /// Whether tasks wait for it.
    pub fn is_in_use(&self, cs: &Critical) -> bool {
        self.wait_queue.is_in_use(cs)
    }
}
