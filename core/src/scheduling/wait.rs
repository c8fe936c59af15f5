//! The one way to wait.
//!
//! A primitive gives [`until`] an attempt. While that fails, the task blocks in the object's wait
//! queue. A wake promises nothing: the woken task makes the attempt again, and if another was
//! quicker it rejoins the queue. The time limit is one timer for the whole wait.

use core::marker::PhantomData;
use core::num::NonZero;
use core::ptr;

use eos_hal::Lent;

use super::inheritance::Lock;
use super::timer::Timer;
use super::{SYSTEM_TIMER, State, Task, WaitOrder, WaitQueue, job, ready, scheduler, walk};
use crate::ground::call::Site;
use crate::ground::trace::Event;
use crate::ground::{
    Caller, Critical, Guarded, Limit, Misuse, Priority, TimedOut, address, misuse, trace,
};

/// An object that tasks can wait for.
pub trait Awaitable: 'static {
    /// Where they wait.
    fn wait_queue(&self) -> &WaitQueue;

    /// The running task has joined the queue, and is about to give up the CPU.
    fn joined(&'static self, _: &Critical, _waiter: &'static Task)
    where
        Self: Sized,
    {
    }

    /// A waiter has timed out, or been suspended or destroyed. If it had been `woken` and has not run
    /// since, it will not take now what it was woken for.
    fn deserted(&'static self, _: &Critical, _waiter: &'static Task, _woken: bool) {}

    /// The lock to whose owner the waiters lend their priority.
    fn lock(&self) -> Option<&Lock> {
        None
    }
}

/// What a task waits for, as reports and traces name it.
pub struct Noun {
    /// For a report, as "a message". A sleep has none.
    pub words: &'static str,
    /// For the trace.
    pub letter: u8,
    /// How far the awaited object lies within the one that the trace is to name.
    pub offset: usize,
}

/// A task's part in a wait. It is valid from the wait's start to its end, also while woken.
pub struct Wait {
    /// What the task waits on, or `None` if it is in no wait.
    pub object: Guarded<Option<&'static dyn Awaitable>>,
    /// What it wants of that, until its time is up.
    pub noun: Guarded<Option<&'static Noun>>,
    /// The tick in which it began.
    pub since: Guarded<u32>,
    /// The call that began it.
    pub site: Guarded<Site>,
    /// Set until its time limit.
    pub timer: Timer,
    /// For the object's own use.
    pub(crate) note: Guarded<[u32; 2]>,
}

/// Makes `attempt` now, and if that fails each time the caller is woken, until it succeeds or the
/// time is up. Interrupts are off for each attempt, and from the one that succeeds onwards.
#[inline(always)]
pub fn until<O: Awaitable, T>(
    cs: &Critical,
    object: &'static O,
    noun: &'static Noun,
    timeout: impl Limit,
    call: impl Caller,
    attempt: impl Fn(&'static O, &Critical) -> Option<T>,
) -> Result<T, TimedOut> {
    match attempt(object, cs) {
        Some(value) => Ok(value),
        None => permit(cs, object, noun, timeout, call)?.until(cs, attempt),
    }
}

/// As [`until`], when taking something is all that a call does. It ends the critical section in each
/// branch, which spares C's result a round of conversions.
#[inline(always)]
pub(crate) fn to_take<O: Awaitable>(
    cs: Critical,
    object: &'static O,
    noun: &'static Noun,
    timeout: impl Limit,
    call: impl Caller,
    attempt: impl Fn(&'static O, &Critical) -> Option<()>,
) -> Result<(), TimedOut> {
    let taken = |cs: &_| trace::record(cs, Event::Taken, address(object), noun.letter.into());
    if attempt(object, &cs).is_none() {
        let permit = permit(&cs, object, noun, timeout, call)?;
        return permit.until(&cs, attempt).inspect(|()| taken(&cs));
    }
    taken(&cs);
    cs.end();
    Ok(())
}

/// A task's leave to wait for an `O`, for so many ticks or for ever. It must be used, and no job may
/// be left before it is.
#[must_use]
pub struct Permit<O>(&'static Task, Option<NonZero<u32>>, PhantomData<O>);

/// Decides whether the caller is to wait. One that has to, and cannot, is reported.
#[inline(always)]
pub fn permit<O: Awaitable>(
    cs: &Critical,
    object: &'static O,
    noun: &'static Noun,
    timeout: impl Limit,
    call: impl Caller,
) -> Result<Permit<O>, TimedOut> {
    core::hint::cold_path();
    let ticks = timeout.ticks()?;
    if !scheduler::may_switch(cs) {
        let object = (!noun.words.is_empty()).then_some(object);
        misuse::report(call, move || Misuse::CannotWait { object: object.map(address) });
    }
    let task = scheduler::current(cs);
    task.wait.object.set(cs, Some(object));
    task.wait.noun.set(cs, Some(noun));
    task.wait.site.set(cs, call.call().site);
    Ok(Permit(task, ticks, PhantomData))
}

impl<O: Awaitable> Permit<O> {
    /// Blocks the caller, and makes `attempt` each time it runs again, until that succeeds or the
    /// time is up. An attempt after the deadline still counts.
    #[inline(always)]
    pub fn until<T>(
        self,
        cs: &Critical,
        attempt: impl Fn(&'static O, &Critical) -> Option<T>,
    ) -> Result<T, TimedOut> {
        cs.lend(move |cs| self.run(cs, |_| (), attempt)).ok_or(TimedOut)
    }

    /// As [`until`](Self::until), with a [`job`] to be done once the caller is in the queue.
    pub(crate) fn until_after<T>(
        self,
        cs: &Critical,
        work: impl FnOnce(&Critical) + Copy + 'static,
        attempt: impl Fn(&'static O, &Critical) -> Option<T>,
    ) -> Result<T, TimedOut> {
        cs.lend(move |cs| self.run(cs, move |cs| job::queue(cs, work), attempt)).ok_or(TimedOut)
    }

    /// Out of line, so that a call that need not wait saves no registers.
    #[inline(never)]
    fn run<T>(
        self,
        cs: Lent,
        prepare: impl Fn(&Critical),
        attempt: impl Fn(&'static O, &Critical) -> Option<T>,
    ) -> Option<T> {
        let (cs, Self(mut task, ticks, _)) = (&*cs.section(), self);
        // SAFETY: `permit` has just put an `O` there.
        let object = unsafe { &*ptr::from_ref(task.wait.object.get(cs).unwrap_unchecked()).cast() };
        task.wait.since.set(cs, SYSTEM_TIMER.tick.get(cs));
        if let Some(ticks) = ticks {
            SYSTEM_TIMER.arm(cs, &task.wait.timer, ticks);
        }
        let mut prepare = Some(prepare);
        loop {
            block(cs, task, object, prepare.take());
            // The same task, but asking again is cheaper than keeping it across the switch.
            task = scheduler::current(cs);
            if let Some(value) = attempt(object, cs) {
                task.wait.timer.cancel(cs);
                task.wait.object.set(cs, None);
                return Some(value);
            }
            core::hint::cold_path();
            if task.wait.noun.get(cs).is_none() {
                task.wait.object.set(cs, None);
                return None;
            }
        }
    }
}

/// Moves the current task from its level to the wait queue, and returns when it runs again.
#[inline(always)]
fn block(
    cs: &Critical,
    task: &'static Task,
    object: &'static impl Awaitable,
    prepare: Option<impl Fn(&Critical)>,
) {
    if let Some(noun) = task.wait.noun.get(cs) {
        trace::record(cs, Event::Waits, address(object) - noun.offset, noun.letter.into());
    }
    ready::remove(cs, task);
    task.state.set(cs, State::Waiting);
    object.wait_queue().insert(cs, task);
    // Asked in this way, it costs nothing for a wait that never leaves a job.
    let had_jobs = job::is_pending(cs);
    prepare.inspect(|prepare| prepare(cs));
    object.joined(cs, task);
    if job::is_pending(cs) == had_jobs {
        return scheduler::switch_away(cs, task);
    }
    core::hint::cold_path();
    job::do_pending(cs);
    cs.let_interrupts_in();
}

/// The object in whose queue a task stands.
pub fn queued_for(cs: &Critical, task: &Task) -> Option<&'static dyn Awaitable> {
    task.wait.object.get(cs).filter(|_| task.state.get(cs) == State::Waiting)
}

/// A task's time limit has passed.
pub(super) fn time_out(cs: &Critical, task: &'static Task) {
    task.wait.noun.set(cs, None);
    if task.state.get(cs) == State::Waiting {
        trace::record(cs, Event::TimedOut, address(task), 0);
        withdraw(cs, task, State::Ready);
    }
}

/// Takes a task out of whichever queue it is in, puts it in `state`, and tells what it waited for.
#[inline(never)]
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
        object.deserted(cs, task, before == State::Woken);
    }
}

/// Changes the priority that counts, and moves the task to the back of its new level or rank.
/// In a FIFO queue it keeps its place.
#[inline(always)]
pub(super) fn requeue(cs: &Critical, task: &'static Task, priority: Priority) {
    #[inline(never)]
    fn not_ready(task: &'static Task, priority: Priority, cs: &Critical) {
        match queued_for(cs, task).map(Awaitable::wait_queue) {
            Some(queue) if queue.queue_type == WaitOrder::Priority => {
                queue.remove(cs, task);
                task.priority.set(cs, priority);
                queue.insert(cs, task);
                walk::restart_in(cs, queue);
            }
            _ => task.priority.set(cs, priority),
        }
    }

    if task.state.get(cs).is_ready() {
        ready::move_to(cs, task, priority);
    } else {
        not_ready(task, priority, cs);
    }
}
