//! Waiting and waking.
//!
//! A primitive first tries its operation. If that fails it calls [`until`], which blocks the task, and
//! tries again each time that the task runs. Whoever makes the operation possible calls [`wake_first`].
//!
//! **No wake-up is lost,** for three reasons.
//!
//! - Interrupts stay off from a failed attempt until the task is in the wait queue, and on one CPU
//!   nothing else runs meanwhile. So a waker comes either before the attempt, which then succeeds, or
//!   after the task has joined the queue, and finds it there.
//! - A woken task makes its attempt before it looks at its timeout. So it never gives up while what it
//!   was woken for is still there. It may be gone: then another task has made use of it.
//! - A woken task that is suspended or destroyed before it runs makes no attempt. [`withdraw`] tells the
//!   object, so that what it was woken for can go to the next waiter.

use core::num::NonZero;

use super::inheritance::Lock;
use super::timer::Timer;
use super::{SYSTEM_TIMER, State, Task, WaitQueue, ready, scheduler};
use crate::base::call::Site;
use crate::base::trace::Event;
use crate::base::{Call, Critical, Guarded, Misuse, TimedOut, address, misuse, trace};

/// Blocks the running task in the queue of `object` until `attempt` succeeds, for so many `ticks` at most
/// or else for ever. The caller's own attempt has just failed, within this critical `section`.
///
/// Other tasks run meanwhile, with interrupts on. They are off again for each attempt. After the one that
/// succeeds the caller gets its critical section back, as it would a guard from a condition variable.
#[inline(never)]
pub fn until<O: Awaitable>(
    object: &'static O,
    section: Critical,
    reason: &'static Reason,
    ticks: Option<NonZero<u32>>,
    call: Call,
    attempt: impl Fn(&'static O, &Critical, &'static Task) -> bool,
) -> Result<Critical, TimedOut> {
    if !scheduler::may_block(&section) {
        misuse::report(call, move || Misuse::CannotWait {
            object: (!reason.words.is_empty()).then(|| address(object)),
        });
    }
    let section = section.expect_interrupts_were_on();
    let cs = &section;
    let wait = &scheduler::current(cs).wait;
    wait.object.set(cs, Some(object));
    wait.reason.set(cs, Some(reason));
    wait.site.set(cs, call.site);
    wait.since.set(cs, SYSTEM_TIMER.tick.get(cs));
    wait.times_passed_over.set(cs, 0);
    wait.has_timed_out.set(cs, false);
    // One timer serves the whole wait, however often the task blocks. It calls `time_out`.
    if let Some(ticks) = ticks {
        SYSTEM_TIMER.arm(cs, &wait.timer, ticks);
    }

    loop {
        let task = scheduler::current(cs);
        trace::record(cs, Event::Waits, address(object) - reason.offset, reason.letter.into());
        ready::remove(cs, task);
        task.state.set(cs, State::Waiting);
        object.wait_queue().insert(cs, task);
        object.on_block(cs, task);
        scheduler::switch_away(cs, task);

        // The task runs again: it has been woken, has timed out, or was suspended and then resumed.
        trace::record(cs, Event::Retries, 0, 0);
        let task = scheduler::current(cs);
        if attempt(object, cs, task) {
            task.wait.timer.cancel(cs);
            task.wait.object.set(cs, None);
            return Ok(section);
        }
        core::hint::cold_path();
        if task.wait.has_timed_out.get(cs) {
            task.wait.object.set(cs, None);
            return Err(TimedOut);
        }
        if task.is_woken(cs) {
            task.wait.times_passed_over.update(cs, |times| times.saturating_add(1));
        }
    }
}

/// Moves `task` from `queue`, in which it waits, to the ready queue. It does not run yet: the caller
/// must go on to [reschedule](scheduler::reschedule).
#[inline(never)]
pub fn wake(cs: &Critical, queue: &WaitQueue, task: &'static Task) {
    dequeue(cs, queue, task);
    ready::add(cs, task);
}

fn dequeue(cs: &Critical, queue: &WaitQueue, task: &'static Task) {
    trace::record(cs, Event::Woken, address(task), 0);
    queue.remove(cs, task);
    task.state.set(cs, State::Woken);
}

/// [Wakes](wake) the first task of `queue` and returns it, if there is one.
pub fn wake_first(cs: &Critical, queue: &WaitQueue) -> Option<&'static Task> {
    queue.first(cs).inspect(|task| wake(cs, queue, task))
}

/// As [`wake_first`], in place of a woken task that has withdrawn.
pub fn wake_next(cs: &Critical, queue: &WaitQueue) -> Option<&'static Task> {
    // Who is first may depend on a change of priority that a handler has just made.
    super::inheritance::flush_changes(cs);
    wake_first(cs, queue)
}

/// Wakes the first task of `queue`, if any, and ends the critical section. If that task is more urgent
/// than the caller, it runs as soon as a switch is allowed.
pub fn wake_first_and_reschedule(cs: Critical, queue: &WaitQueue) {
    #[inline(never)]
    fn wake_and_switch(queue: &WaitQueue, cs: Critical) {
        let Some(task) = queue.first(&cs) else { return };
        dequeue(&cs, queue, task);
        scheduler::make_ready_and_switch(&cs, task);
    }

    #[inline(never)]
    fn wake_and_switch_later(queue: &WaitQueue, cs: Critical) {
        // Who is first may depend on a change of priority that a handler has just made.
        super::inheritance::flush_changes(&cs);
        let Some(task) = queue.first(&cs) else { return };
        dequeue(&cs, queue, task);
        ready::add(&cs, task);
        eos_hal::interrupt::ask_for_successor(&cs);
    }

    match queue.first(&cs) {
        None => {}
        Some(_) if scheduler::may_switch(&cs) => {
            wake_and_switch(queue, cs.expect_interrupts_were_on())
        }
        Some(_) => wake_and_switch_later(queue, cs),
    }
}

/// The timer of a task's wait has expired. One that is woken or suspended already is left as it is, and
/// finds the mark when it next runs.
pub(super) fn time_out(cs: &Critical, task: &'static Task) {
    task.wait.has_timed_out.set(cs, true);
    if task.state.get(cs) == State::Waiting {
        trace::record(cs, Event::TimedOut, address(task), 0);
        withdraw(cs, task, State::Ready);
    }
}

/// Takes a task out of the ready queue or its wait queue, for any cause but a wake-up, and gives it a
/// new `state`. If it is in a wait, the object is told.
pub(super) fn withdraw(cs: &Critical, task: &'static Task, state: State) {
    let (before, object) = (task.state.replace(cs, state), task.wait.object.get(cs));
    if before.is_ready() {
        ready::remove(cs, task);
    } else if let (State::Waiting, Some(object)) = (before, object) {
        object.wait_queue().remove(cs, task);
    }
    if state.is_ready() {
        ready::add(cs, task);
    }
    if let (State::Waiting | State::Woken, Some(object)) = (before, object) {
        object.on_withdraw(cs, task, before == State::Woken);
    }
}

/// Takes back the wake-up of a task that has not run since. It is the first of its equals in the queue
/// again, unless its time has run out meanwhile.
pub(crate) fn undo_wake(cs: &Critical, object: &impl Awaitable, task: &'static Task) {
    if task.wait.has_timed_out.get(cs) {
        return task.state.set(cs, State::Ready);
    }
    trace::record(cs, Event::WaitsAgain, address(task), address(object));
    ready::remove(cs, task);
    task.state.set(cs, State::Waiting);
    object.wait_queue().insert_ahead_of_equals(cs, task);
}

/// The object in whose queue a task stands.
pub fn queued_for(cs: &Critical, task: &Task) -> Option<&'static dyn Awaitable> {
    task.wait.object.get(cs).filter(|_| task.state.get(cs) == State::Waiting)
}

/// An object that tasks can wait for.
pub trait Awaitable: 'static {
    /// Where they wait.
    fn wait_queue(&self) -> &WaitQueue;

    /// The running task has joined the queue, and is about to give up the CPU.
    fn on_block(&'static self, _: &Critical, _waiter: &'static Task)
    where
        Self: Sized,
    {
    }

    /// A waiter has timed out, or been suspended or destroyed. If it `was_woken`, it will not now take
    /// what it was woken for, and that is to go to the next.
    fn on_withdraw(&'static self, _: &Critical, _waiter: &'static Task, _was_woken: bool) {}

    /// [`wake_all`](super::wake_all()) has come to this waiter. Returns whether it is to go on to the next.
    fn on_wake_all(&'static self, cs: &Critical, waiter: &'static Task) -> bool {
        wake(cs, self.wait_queue(), waiter);
        true
    }

    /// The lock whose owner keeps the waiters out, if the object is one.
    fn lock(&self) -> Option<&Lock> {
        None
    }
}

/// A queue alone will do for an object whose waiters are only ever woken all together.
impl Awaitable for WaitQueue {
    fn wait_queue(&self) -> &WaitQueue {
        self
    }
}

/// Why a task waits, for reports and traces. The kernel's rules do not depend on it.
pub struct Reason {
    /// For a report, as "a message". A sleep has none.
    pub words: &'static str,
    /// For the trace.
    pub letter: u8,
    /// How far the awaited object lies within the one that the trace is to name.
    pub offset: usize,
}

/// The record of a task's wait, which lasts as long as the call of [`until`].
pub struct Wait {
    /// What the task waits for, or `None` if it is in no wait.
    pub object: Guarded<Option<&'static dyn Awaitable>>,
    /// Why.
    pub reason: Guarded<Option<&'static Reason>>,
    /// The call that began it.
    pub site: Guarded<Site>,
    /// The tick in which it began.
    pub since: Guarded<u32>,
    /// Set until its timeout, if it has one.
    pub timer: Timer,
    /// Whether that has passed.
    pub has_timed_out: Guarded<bool>,
    /// How often the task was woken, and found that another had been quicker.
    pub times_passed_over: Guarded<u16>,
    /// How the task waits, in the object's own terms.
    pub mode: Guarded<u8>,
    /// An event's flags: those that the task wants, and then those that it has got.
    pub(crate) flags: Guarded<u32>,
}
