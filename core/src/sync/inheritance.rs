//! Priority inheritance, and the chains of mutexes along which it passes.
//!
//! A task's priority is the most urgent of its own and those of the first waiters of the mutexes
//! that it holds. Whatever may change that has the task reviewed. If its priority does change while
//! it waits for a mutex itself, that one's owner is reviewed next, and so on down the chain.
//!
//! A chain may be a cycle for as long as one of its waits has a time limit. A loan that has gone
//! round it would then outlast its lender, so the task at which a review stops is checked for that.

use core::ptr;

use eos_hal::Critical;

use super::Mutex;
use crate::list::Node;
use crate::priority::Priority;
use crate::task::{State, Task};
use crate::wait::{self, Awaited};
use crate::{report, scheduler, trace};

/// `task` has joined the queue of `mutex`. A job.
pub(crate) fn lend(cs: &Critical, task: &'static Task, mutex: &'static Mutex) {
    let mut waiter = task;
    // A wait with a time limit will open the cycle again, so it ends the search.
    while let Some(owner) = blocker(cs, waiter).filter(|_| !waiter.timer.is_set(cs)) {
        if ptr::eq(owner, task) {
            report::mutex_cycle(task, mutex);
        }
        waiter = owner;
        cs.let_interrupts_in();
    }
    review_owner(cs, mutex);
}

/// The waiters of `mutex` have changed. Part of a job.
#[inline(never)]
pub(crate) fn review_owner(cs: &Critical, mutex: &Mutex) {
    review_chain(cs, mutex.owner.get(cs));
}

/// The running task has locked or unlocked a mutex that others wait for.
#[inline(never)]
pub(super) fn review_current(cs: &Critical) {
    review(cs, scheduler::current(cs));
}

/// Changes a task's own priority. A job.
pub(crate) fn set_own_priority(cs: &Critical, task: &'static Task, priority: Priority) {
    task.own_priority.set(cs, priority);
    let moved = update_priority(cs, task);
    trace::priority(cs, task);
    if moved {
        review_chain(cs, blocker(cs, task));
    } else {
        cancel_circular_loan(cs, Some(task));
    }
}

fn review_chain(cs: &Critical, first: Option<&'static Task>) {
    cancel_circular_loan(cs, review_until_unchanged(cs, first));
}

/// Returns the task whose priority stayed as it was, unless the chain ended first.
fn review_until_unchanged(cs: &Critical, mut next: Option<&'static Task>) -> Option<&'static Task> {
    loop {
        let task = next?;
        // An owner cannot end meanwhile, nor unlock: no task runs, and handlers may do neither.
        cs.let_interrupts_in();
        if !review(cs, task) {
            return Some(task);
        }
        next = blocker(cs, task);
    }
}

/// If `suspect` owes its priority only to itself, works out its cycle afresh.
fn cancel_circular_loan(cs: &Critical, mut suspect: Option<&'static Task>) {
    // This repeats only if a handler's review overlaps another, and so revives the old loan.
    while let Some(task) = suspect.filter(|task| lends_to_itself(cs, task)) {
        wait::requeue(cs, task, task.own_priority.get(cs));
        trace::priority(cs, task);
        // One round gathers what is really due, and a second spreads it.
        review_until_unchanged(cs, blocker(cs, task));
        suspect = review_until_unchanged(cs, Some(task));
    }
}

/// Whether `task` is in a cycle in which each owes its priority to the one before it alone.
fn lends_to_itself(cs: &Critical, task: &Task) -> bool {
    let mut waiter = task;
    // No task has two sole lenders, so this cannot stray into a cycle that `task` is not part of.
    while let Some(owner) = blocker(cs, waiter).filter(|owner| is_sole_lender(cs, waiter, owner)) {
        if ptr::eq(owner, task) {
            return true;
        }
        waiter = owner;
        cs.let_interrupts_in();
    }
    false
}

/// Whether `waiter` is more urgent than `owner` would be without it.
fn is_sole_lender(cs: &Critical, waiter: &Task, owner: &Task) -> bool {
    let loan = waiter.priority.get(cs);
    // Equal waiters of one mutex share a ring.
    waiter.is_alone(cs)
        && loan < owner.own_priority.get(cs)
        && lenders(cs, owner).all(|it| ptr::eq(it, waiter) || loan < it.priority.get(cs))
}

/// The most urgent waiter of each mutex that `task` holds.
fn lenders(cs: &Critical, task: &Task) -> impl Iterator<Item = &'static Task> {
    Mutex::held_by(cs, task).filter_map(|mutex| mutex.wait_queue.first(cs))
}

/// Returns whether the task's priority has changed.
fn review(cs: &Critical, task: &'static Task) -> bool {
    if !update_priority(cs, task) {
        return false;
    }
    trace::priority(cs, task);
    // Gaining or losing a loan does not end the running task's turn.
    if ptr::eq(task, scheduler::current(cs)) && task.state.get(cs).is_ready() {
        scheduler::put_first(cs, task);
    }
    true
}

/// Gives a task the priority that is its due, at the back of that level or rank.
/// Returns whether that is a change.
#[inline(never)]
fn update_priority(cs: &Critical, task: &'static Task) -> bool {
    let loans = lenders(cs, task).map(|it| it.priority.get(cs));
    let due = loans.fold(task.own_priority.get(cs), Ord::min);
    if due == task.priority.get(cs) {
        return false;
    }
    wait::requeue(cs, task, due);

    // A free mutex has no owner to lend to. So that an urgent waiter is not left behind a woken one
    // that cannot get the CPU, it is woken too.
    if let Awaited::Mutex(mutex) = task.awaited.get(cs)
        && let Some(first) = mutex.wait_queue.first(cs)
        && (ptr::eq(first, task)
            || task.state.get(cs) == State::Woken && first.priority.get(cs) < due)
    {
        mutex.offer(cs);
    }
    true
}

/// The owner of the mutex for which `task` is queued.
fn blocker(cs: &Critical, task: &Task) -> Option<&'static Task> {
    match (task.state.get(cs), task.awaited.get(cs)) {
        (State::Waiting, Awaited::Mutex(mutex)) => mutex.owner.get(cs),
        _ => None,
    }
}
