//! The one way to wait.
//!
//! A primitive first tries what it was asked to do. If it cannot, it asks for a [`permit`] and calls
//! [`until`] with that same attempt. A wake promises nothing: the woken task tries again, and if
//! another was quicker it rejoins the queue. The time limit is one timer for the whole wait.

use core::num::NonZero;

use eos_hal::Critical;

use crate::call::{Caller, Site};
use crate::priority::Priority;
use crate::report::misuse;
use crate::sync::{Condition, Event, Mutex, Semaphore, inheritance};
use crate::task::{State, Task};
pub use crate::timeout::{Patience, TimedOut, Timeout};
use crate::timer::SYSTEM_TIMER;
pub use crate::wait_queue::WaitOrder;
use crate::wait_queue::WaitQueue;
use crate::{scheduler, trace};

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
pub(crate) struct Permit(Option<NonZero<u32>>, Site);

/// Decides whether the caller is to wait. One that has to, and cannot, is reported.
#[inline(always)]
pub(crate) fn permit(
    cs: &Critical,
    awaited: Awaited,
    timeout: impl Patience,
    call: impl Caller,
) -> Result<Permit, TimedOut> {
    if !scheduler::may_switch(cs) {
        timeout.ticks()?;
        misuse::cannot_wait(call.call(), awaited.object().unwrap_or(0));
    }
    Ok(Permit(timeout.ticks()?, call.call().site))
}

/// Blocks the current task, and makes `attempt` each time it runs again, until that succeeds or the
/// time is up. An attempt after the deadline still counts.
#[inline(always)]
pub(crate) fn until<T>(
    cs: &Critical,
    awaited: Awaited,
    Permit(ticks, site): Permit,
    attempt: impl Fn(&'static Task) -> Option<T>,
) -> Result<T, TimedOut> {
    let task = scheduler::current(cs);
    task.expired.set(cs, false);
    task.awaited.set(cs, awaited);
    task.waiting_at.set(cs, site);
    task.waiting_since.set(cs, SYSTEM_TIMER.tick.get(cs));
    if let Some(ticks) = ticks {
        SYSTEM_TIMER.arm(cs, &task.timer, ticks);
    }
    block(cs, task, awaited);
    hand_over(cs, task, awaited);
    loop {
        // The same task. Loading it again is cheaper than keeping it across the switch.
        let task = scheduler::current(cs);
        if let Some(value) = attempt(task) {
            task.timer.cancel(cs);
            task.awaited.set(cs, Awaited::Nothing);
            return Ok(value);
        }
        core::hint::cold_path();
        if task.expired.get(cs) {
            task.awaited.set(cs, Awaited::Nothing);
            return Err(TimedOut);
        }
        block_again(cs, task);
        hand_over(cs, task, awaited);
    }
}

/// Moves the current task from its level to the wait queue.
#[inline(always)]
fn block(cs: &Critical, task: &'static Task, awaited: Awaited) {
    trace::wait(cs, awaited);
    scheduler::remove(cs, task);
    task.state.set(cs, State::Waiting);
    if let Some((queue, order)) = awaited.queue(cs, task) {
        queue.insert(cs, task, order);
    }
}

/// Rare, so all primitives share one copy.
#[inline(never)]
fn block_again(cs: &Critical, task: &'static Task) {
    block(cs, task, task.awaited.get(cs));
}

/// Gives the CPU away, and returns when the blocked `task` has it again.
#[inline(always)]
fn hand_over(cs: &Critical, task: &'static Task, awaited: Awaited) {
    match awaited {
        Awaited::Mutex(mutex) => scheduler::job(cs, move |cs| inheritance::lend(cs, task, mutex)),
        _ => scheduler::switch_away(cs, task),
    }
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
        // It was woken for something that it will not take now, so the wake goes to the next.
        (State::Woken, Awaited::Semaphore(semaphore)) => semaphore.offer(cs),
        (State::Woken, Awaited::Event(event)) => (event.take_back)(event, cs, task),
        (_, Awaited::Mutex(mutex)) => (mutex.lose_waiter)(mutex, cs, before),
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
