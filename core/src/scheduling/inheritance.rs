//! Priority inheritance, and the cycles of locks that are deadlocks.
//!
//! A task's effective priority is the most urgent of its own and those of the first waiters of the locks
//! that it holds. Whatever may change that has the task *updated*. If its priority does change while it
//! waits for a lock itself, that lock's owner is updated next, and so on down the chain. That is
//! [deferred] work, unless it is plain that one short step will do.
//!
//! A chain may be a cycle for as long as one of its waits has a timeout. A priority that has gone round it
//! would then keep itself up after its source has left. So the task at which an update stops is checked
//! for that.

use core::ptr;

use super::task::Queued;
use super::{SYSTEM_TIMER, Task, WaitOrder, WaitQueue, deferred, ready, scheduler, wait, wake_all};
use crate::base::priority::IDLE;
use crate::base::{Critical, Guarded, Linked, Misuse, Priority, address, misuse};

/// How many changes of a given task's priority are among the deferred work.
static DEFERRED_CHANGES: Guarded<u32> = Guarded::new(0);

/// Something that one task at a time holds.
#[repr(C)]
pub struct Lock {
    /// The task that holds it.
    pub owner: Guarded<Option<&'static Task>>,
    /// The tasks that want it, by priority.
    pub(crate) wait_queue: WaitQueue,
    /// The lock that the owner took before this one.
    next_held: Guarded<Option<&'static Lock>>,
    /// Whether the owner inherits the waiters' priority.
    inherits: bool,
}

impl Lock {
    pub(crate) const fn new(inherits: bool) -> Self {
        let wait_queue = WaitQueue::new(WaitOrder::Priority);
        Self { owner: Guarded::new(None), wait_queue, next_held: Guarded::new(None), inherits }
    }

    /// Makes `task` the owner of a lock that is free.
    pub(crate) fn set_owner(&'static self, cs: &Critical, task: &'static Task) {
        self.owner.set(cs, Some(task));
        self.next_held.set(cs, task.held.get(cs));
        task.held.set(cs, Some(self));
    }

    /// Whether the lock has been handed to its `owner`, which is yet to return from its wait. A lock is the first field
    /// of the object that tasks wait for.
    pub(crate) fn is_pending_for(&self, cs: &Critical, owner: &Task) -> bool {
        owner.is_woken(cs) && owner.wait.object.get(cs).is_some_and(|it| ptr::addr_eq(it, self))
    }

    /// Frees the lock, which must be the one that `owner` took last. A pending one always is.
    pub fn clear_owner(&self, cs: &Critical, owner: &Task) {
        owner.held.set(cs, self.next_held.get(cs));
        self.owner.set(cs, None);
    }

    /// Makes the lock count as the one that the running task took last, which it can then
    /// [free](Self::clear_owner). Returns whether the task holds it at all. Lets interrupts in.
    pub(crate) fn move_to_front(&'static self, cs: &Critical) -> bool {
        // The list stays as it is meanwhile, since a task gets and loses locks only within its own calls.
        let task = scheduler::current(cs);
        let mut held = held_by(cs, task).inspect(|_| cs.let_interrupts_in());
        let Some(before) = held.find(|it| it.next_held.is(cs, self)) else { return false };
        before.next_held.set(cs, self.next_held.replace(cs, task.held.replace(cs, Some(self))));
        true
    }

    /// The running task has begun to wait for the lock. Passes its priority on to the owner, or reports
    /// that it can never have the lock.
    #[inline(always)]
    pub fn on_block(&'static self, cs: &Critical, waiter: &'static Task) {
        match self.owner.get(cs) {
            // A ready owner ends the chain, and one more waiter can only raise its priority.
            Some(owner) if owner.state.get(cs).is_ready() && Queued::is_alone(cs, waiter) => {
                if self.inherits && waiter.priority.get(cs) < owner.priority.get(cs) {
                    inherit(cs, owner, waiter.priority.get(cs));
                }
            }
            // Behind another it adds no urgency, and with a timeout it closes no cycle for good.
            _ if waiter.wait.timer.is_set(cs) && !self.wait_queue.tasks.starts_with(cs, waiter) => {
            }
            _ => deferred::defer(cs, move |cs| {
                self.check_for_deadlock(cs, waiter);
                update_chain(cs, self.owner.get(cs));
            }),
        }
    }

    /// A waiter has left the queue, so the owner may have less to inherit.
    pub(crate) fn on_withdraw(&'static self, cs: &Critical) {
        // The owner as it is now, since it may have unlocked by the time that the update runs.
        match self.owner.get(cs) {
            // This one may be destroyed first, which flushes only such changes.
            Some(owner) if self.is_pending_for(cs, owner) => disinherit(cs, owner),
            owner => deferred::defer(cs, move |cs| update_chain(cs, owner)),
        }
    }

    /// Reports it if the chain of owners leads back to `task`, which has just begun to wait for the lock.
    /// Every wait that can close a cycle comes here, so no later search meets one and goes round for ever.
    fn check_for_deadlock(&self, cs: &Critical, task: &Task) {
        // That is `task`, unless a handler has destroyed it, and then it is not to be looked at.
        let mut waiter = scheduler::current(cs);
        // A wait with a timeout will open the cycle again, so it ends the search.
        while let Some(owner) = blocker(cs, waiter).filter(|_| !waiter.wait.timer.is_set(cs)) {
            if ptr::eq(owner, task) {
                let owner = self.owner.get(cs).map_or(0, address);
                let cycle = Misuse::LockCycle { lock: address(self), task: address(task), owner };
                misuse::report_in(None, cycle);
            }
            waiter = owner;
            cs.let_interrupts_in();
        }
    }
}

/// The owner of the lock for which `task` is queued.
pub fn blocker(cs: &Critical, task: &Task) -> Option<&'static Task> {
    wait::queued_for(cs, task)?.lock()?.owner.get(cs)
}

/// `task` has lost a lock or one of its waiters, and with it what it may have inherited.
#[inline(always)]
pub(crate) fn disinherit(cs: &Critical, task: &'static Task) {
    if !is_in_no_chain(cs, task) {
        defer_change(cs, move |cs| update_chain(cs, Some(task)));
    } else if task.priority.get(cs) != task.own_priority.get(cs) {
        inherit(cs, task, task.own_priority.get(cs));
    }
}

/// Changes the own priority of a task, if it is live.
pub(super) fn set_own_priority(cs: &Critical, task: &'static Task, priority: Priority) {
    let set = move |cs: &Critical| {
        task.own_priority.set(cs, priority);
        task.inherited_at.set(cs, SYSTEM_TIMER.tick.get(cs) as u8);
    };
    if is_in_no_chain(cs, task) && task.state.get(cs).is_live() && deferred::is_empty(cs) {
        set(cs);
        let is_new = priority != task.priority.get(cs);
        return if is_new { requeue(cs, task, priority) } else { task.trace_priority(cs) };
    }
    defer_change(cs, move |cs| {
        let Some(()) = task.state.get(cs).is_live().then(|| set(cs)) else { return };
        let Some(due) = new_priority(cs, task) else {
            task.trace_priority(cs);
            return break_circular_inheritance(cs, Some(task));
        };
        requeue(cs, task, due);
        cs.let_interrupts_in();
        update_chain(cs, blocker(cs, task));
    });
}

fn defer_change(cs: &Critical, change: impl FnOnce(&Critical) + Copy + 'static) {
    DEFERRED_CHANGES.update(cs, |count| count + 1);
    deferred::defer(cs, move |cs| {
        DEFERRED_CHANGES.update(cs, |count| count - 1);
        change(cs);
    });
}

/// Makes any deferred change of a task's priority, for a caller that would see it or is to destroy the task.
pub(crate) fn flush_changes(cs: &Critical) {
    if DEFERRED_CHANGES.get(cs) != 0 {
        deferred::run_all_now();
    }
}

/// Whether `task` holds no lock and is in no wait, so that one short step changes its priority.
fn is_in_no_chain(cs: &Critical, task: &Task) -> bool {
    task.held.get(cs).is_none() && task.wait.object.get(cs).is_none()
}

#[inline(never)]
fn update_chain(cs: &Critical, first: Option<&'static Task>) {
    break_circular_inheritance(cs, update_until_unchanged(cs, first));
}

/// Returns the task whose priority stayed as it was, unless the chain ended first.
fn update_until_unchanged(cs: &Critical, mut next: Option<&'static Task>) -> Option<&'static Task> {
    loop {
        let task = next?;
        cs.let_interrupts_in();
        let Some(due) = new_priority(cs, task) else { return Some(task) };
        inherit(cs, task, due);
        next = blocker(cs, task);
    }
}

/// The priority that a task is due, if it is live and has another. Lets interrupts in.
fn new_priority(cs: &Critical, task: &Task) -> Option<Priority> {
    let inherited = loop {
        let begun = deferred::BEGUN.get(cs);
        let most_urgent =
            first_waiters(cs, task).fold(IDLE, |most, it| most.min(it.priority.get(cs)));
        cs.let_interrupts_in();
        // A handler that changes the waiters defers another update, which follows this one and corrects
        // it. But if `BEGUN` has moved, the handler has flushed that, and this one has to look again.
        if deferred::BEGUN.get(cs) == begun {
            break most_urgent;
        }
    };
    let due = inherited.min(task.own_priority.get(cs));
    (due != task.priority.get(cs) && task.state.get(cs).is_live()).then_some(due)
}

/// The locks that `task` holds.
pub(super) fn held_by(cs: &Critical, task: &Task) -> impl Iterator<Item = &'static Lock> {
    core::iter::successors(task.held.get(cs), |lock| lock.next_held.get(cs))
}

/// The most urgent waiter of each lock through which `task` inherits. Lets interrupts in before each lock.
fn first_waiters(cs: &Critical, task: &Task) -> impl Iterator<Item = &'static Task> {
    let locks = held_by(cs, task).inspect(|_| cs.let_interrupts_in());
    locks.filter(|lock| lock.inherits).filter_map(|lock| lock.wait_queue.first(cs))
}

/// If `suspect` owes its priority only to itself, works out its cycle afresh.
fn break_circular_inheritance(cs: &Critical, mut suspect: Option<&'static Task>) {
    // This repeats only if a handler's update overlaps another, and so revives the old priority.
    while let Some(task) = suspect.filter(|task| inherits_from_itself(cs, task)) {
        requeue(cs, task, task.own_priority.get(cs));
        // One round gathers what is really due, and a second spreads it.
        update_until_unchanged(cs, blocker(cs, task));
        suspect = update_until_unchanged(cs, Some(task));
    }
}

/// Whether `task` is in a cycle in which each owes its priority to the one before it alone.
fn inherits_from_itself(cs: &Critical, task: &Task) -> bool {
    let mut waiter = task;
    // No task has two sole sources, so this cannot stray into a cycle that `task` is not part of.
    while let Some(owner) = blocker(cs, waiter).filter(|owner| is_sole_source(cs, waiter, owner)) {
        if ptr::eq(owner, task) {
            return true;
        }
        waiter = owner;
    }
    false
}

/// Whether `waiter` is more urgent than `owner` would be without it, and `owner` inherits from it.
fn is_sole_source(cs: &Critical, waiter: &Task, owner: &Task) -> bool {
    let (priority, follower) = (waiter.priority.get(cs), Queued::next(cs, waiter));
    let as_urgent = first_waiters(cs, owner).filter(|it| it.priority.get(cs) <= priority);
    (ptr::eq(follower, waiter) || priority < follower.priority.get(cs))
        && priority < owner.own_priority.get(cs)
        && as_urgent.map(address).eq([address(waiter)])
}

/// Gives a task the priority that its waiters now make it due. That does not end the running task's time
/// slice, unless a tick would have ended it at the task's own priority meanwhile.
fn inherit(cs: &Critical, task: &'static Task, priority: Priority) {
    let (own, now) = (task.own_priority.get(cs), SYSTEM_TIMER.tick.get(cs) as u8);
    if task.priority.get(cs) == own {
        task.inherited_at.set(cs, now);
    }
    requeue(cs, task, priority);
    if ptr::eq(task, scheduler::current(cs)) && task.state.get(cs).is_ready() {
        let missed_tick = priority == own && task.inherited_at.get(cs) != now;
        if !missed_tick || task.slice.survives_tick(cs) {
            ready::level_of(cs, task).set_first(cs, task);
        }
    }
}

/// Sets a task's effective priority, and moves it behind its new equals. In a FIFO queue it keeps its place.
fn requeue(cs: &Critical, task: &'static Task, priority: Priority) {
    if task.state.get(cs).is_ready() {
        ready::move_to(cs, task, priority);
    } else {
        requeue_waiter(cs, task, priority);
    }
    task.trace_priority(cs);
}

#[inline(never)]
fn requeue_waiter(cs: &Critical, task: &'static Task, priority: Priority) {
    match wait::queued_for(cs, task).map(|object| object.wait_queue()) {
        Some(queue) if queue.queue_type == WaitOrder::Priority => {
            queue.remove(cs, task);
            task.priority.set(cs, priority);
            queue.insert(cs, task);
            wake_all::restart_in(cs, queue);
        }
        _ => task.priority.set(cs, priority),
    }
}
