//! The one way to wait.
//!
//! A primitive first tries what it was asked to do. If it cannot, it asks for a [`permit`] and calls
//! [`until`] with that same attempt. A wake promises nothing: the woken task tries again, and if
//! another was quicker it rejoins the queue. The time limit is one timer for the whole wait.

use core::fmt;
use core::num::NonZero;

use eos_hal::Critical;

use crate::call::Call;
use crate::priority::Priority;
use crate::report::misuse;
use crate::sync::{Condition, Event, Mutex, Semaphore, inheritance};
use crate::task::{State, Task};
use crate::timer::SYSTEM_TIMER;
pub use crate::wait_queue::WaitOrder;
use crate::wait_queue::WaitQueue;
use crate::{scheduler, trace};

/// How long a call may wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timeout {
    /// Not at all. This is the only kind that is safe to use in a handler.
    NoWait,
    /// Called during tick t, until tick t + n at most. `Ticks(0)` is `NoWait`.
    Ticks(u32),
    /// As long as it takes.
    Forever,
}

/// The error of a call that gave up waiting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimedOut;

impl fmt::Display for TimedOut {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("timed out")
    }
}

impl core::error::Error for TimedOut {}

/// What a task waits for.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Awaited {
    Nothing,
    /// The end of a sleep.
    Time,
    /// The next release of its period.
    Release,
    Semaphore(&'static Semaphore),
    Mutex(&'static Mutex),
    Condition(&'static Condition),
    Event(&'static Event),
}

impl Awaited {
    /// The address of the object, if it is one.
    #[inline(always)]
    pub(crate) fn object(self) -> Option<usize> {
        use core::ptr::from_ref;
        match self {
            Self::Nothing | Self::Time | Self::Release => None,
            Self::Semaphore(semaphore) => Some(from_ref(semaphore).addr()),
            Self::Mutex(mutex) => Some(from_ref(mutex).addr()),
            Self::Condition(condition) => Some(from_ref(condition).addr()),
            Self::Event(event) => Some(from_ref(event).addr()),
        }
    }

    #[inline(always)]
    fn queue(self, cs: &Critical, task: &Task) -> Option<(&'static WaitQueue, WaitOrder)> {
        match self {
            Self::Nothing | Self::Time | Self::Release => None,
            Self::Semaphore(semaphore) => Some((&semaphore.wait_queue, semaphore.queue_type)),
            Self::Mutex(mutex) => Some((&mutex.wait_queue, WaitOrder::Priority)),
            Self::Condition(condition) => Some((&condition.wait_queue, condition.queue_type)),
            Self::Event(event) => Some((event.queue_for(cs, task), WaitOrder::Priority)),
        }
    }
}

/// The wait queue that a task is in.
#[inline(never)]
pub(crate) fn queue_of(cs: &Critical, task: &Task) -> Option<(&'static WaitQueue, WaitOrder)> {
    task.awaited.get(cs).queue(cs, task).filter(|_| task.state.get(cs) == State::Waiting)
}

/// Leave to wait, for so many ticks or for ever.
#[derive(Clone, Copy)]
pub(crate) struct Permit(Option<NonZero<u32>>);

/// Decides whether the caller is to wait. One that has to, and cannot, is reported.
#[inline(always)]
pub(crate) fn permit(
    cs: &Critical,
    awaited: Awaited,
    timeout: Timeout,
    call: Call,
) -> Result<Permit, TimedOut> {
    let ticks = match timeout {
        Timeout::NoWait | Timeout::Ticks(0) => return Err(TimedOut),
        Timeout::Ticks(ticks) => NonZero::new(ticks),
        Timeout::Forever => None,
    };
    if !scheduler::may_switch(cs) {
        misuse::cannot_wait(call, awaited.object().unwrap_or(0));
    }
    scheduler::current(cs).waiting_at.set(cs, call.site);
    Ok(Permit(ticks))
}

/// Blocks the current task, and makes `attempt` each time it runs again, until that succeeds or the
/// time is up. An attempt after the deadline still counts.
#[inline(always)]
pub(crate) fn until<T>(
    cs: &Critical,
    awaited: Awaited,
    Permit(ticks): Permit,
    attempt: impl Fn(&'static Task) -> Option<T>,
) -> Result<T, TimedOut> {
    let mut task = scheduler::current(cs);
    task.awaited.set(cs, awaited);
    task.waiting_since.set(cs, SYSTEM_TIMER.tick.get(cs));
    task.expired.set(cs, false);
    if let Some(ticks) = ticks {
        SYSTEM_TIMER.arm(cs, &task.timer, ticks);
    }
    let outcome = loop {
        block(cs, task, awaited);
        // The same task. Loading it again is cheaper than keeping it across the switch.
        task = scheduler::current(cs);
        match attempt(task) {
            Some(value) => break Ok(value),
            None if task.expired.get(cs) => break Err(TimedOut),
            None => core::hint::cold_path(),
        }
    };
    task.timer.cancel(cs);
    task.awaited.set(cs, Awaited::Nothing);
    outcome
}

#[inline(always)]
fn block(cs: &Critical, task: &'static Task, awaited: Awaited) {
    trace::wait(cs, awaited);
    scheduler::remove(cs, task);
    task.state.set(cs, State::Waiting);
    if let Some((queue, order)) = awaited.queue(cs, task) {
        queue.insert(cs, task, order);
    }
    match awaited {
        Awaited::Mutex(mutex) => scheduler::job(cs, move |cs| inheritance::lend(cs, task, mutex)),
        _ => scheduler::switch_away(cs, task),
    }
}

/// Readies `task`, the first of `queue`. Switches to nothing.
#[inline(always)]
pub(crate) fn wake(cs: &Critical, queue: &WaitQueue, task: &'static Task) {
    trace::record(cs, trace::Event::Woken, task.address(), 0);
    queue.remove_first(cs, task);
    task.state.set(cs, State::Woken);
    scheduler::add(cs, task);
}

/// Readies the first task of `queue`, and returns whether there was one. Switches to nothing.
#[inline(never)]
pub(crate) fn wake_first(cs: &Critical, queue: &WaitQueue) -> bool {
    queue.first(cs).map(|task| wake(cs, queue, task)).is_some()
}

/// A task's timer has expired. Part of a job.
pub(crate) fn time_out(cs: &Critical, task: &'static Task) {
    task.expired.set(cs, true);
    if task.state.get(cs) == State::Waiting {
        trace::record(cs, trace::Event::TimedOut, task.address(), 0);
        withdraw(cs, task, State::Ready);
    }
}

/// Takes a task out of whichever queue it is in, puts it in `state`, and makes up to other tasks for
/// its going. Part of a job.
#[inline(never)]
pub(crate) fn withdraw(cs: &Critical, task: &'static Task, state: State) {
    if let Some((queue, order)) = queue_of(cs, task) {
        queue.remove(cs, task, order);
    }
    let before = task.state.replace(cs, state);
    if before.is_ready() {
        scheduler::remove(cs, task);
    }
    if state.is_ready() {
        scheduler::add(cs, task);
    }
    match (before, task.awaited.get(cs)) {
        (State::Waiting, Awaited::Mutex(mutex)) => inheritance::review_owner(cs, mutex),
        // It was woken for something that it will not take now, so the wake goes to the next.
        (State::Woken, Awaited::Semaphore(semaphore)) => semaphore.offer(cs),
        (State::Woken, Awaited::Mutex(mutex)) => mutex.offer(cs),
        (State::Woken, Awaited::Event(event)) => event.take_back(cs, task),
        _ => {}
    }
}

/// Changes the priority that counts, and moves the task to the back of its new level or rank.
/// In a FIFO queue it keeps its place.
pub(crate) fn requeue(cs: &Critical, task: &'static Task, priority: Priority) {
    if let Some((queue, order @ WaitOrder::Priority)) = queue_of(cs, task) {
        queue.remove(cs, task, order);
        task.priority.set(cs, priority);
        queue.insert(cs, task, order);
    } else if task.state.get(cs).is_ready() {
        scheduler::remove(cs, task);
        task.priority.set(cs, priority);
        scheduler::add(cs, task);
    } else {
        task.priority.set(cs, priority);
    }
}
