//! Priority inheritance: the locks that tasks hold, and the chains along which a loan passes.
//!
//! A task's priority is the most urgent of its own and those of the first waiters of the locks that
//! it holds. Whatever may change that has the task reviewed. If its priority does change while it
//! waits for a lock itself, that one's owner is reviewed next, and so on down the chain. That is a
//! [`job`], unless it is plain that one short step will do.
//!
//! A chain may be a cycle for as long as one of its waits has a time limit. A loan that has gone
//! round it would then outlast its lender, so the task at which a review stops is checked for that.

use core::ptr;

use super::task::Queued;
use super::{SYSTEM_TIMER, State, Task, WaitOrder, WaitQueue, job, ready, scheduler, wait};
use crate::ground::priority::IDLE;
use crate::ground::{Chain, Critical, Guarded, Misuse, Priority, address, misuse};

/// How many changes of an own priority wait among the jobs.
static CHANGES_LEFT: Guarded<u32> = Guarded::new(0);

/// Something that one task at a time holds, and whose waiters lend that task their priority.
#[repr(C)]
pub struct Lock {
    /// The task that holds it.
    pub owner: Guarded<Option<&'static Task>>,
    /// The tasks that want it, by priority.
    pub(crate) wait_queue: WaitQueue,
    /// The lock that the owner took before this one.
    next_held: Guarded<Option<&'static Lock>>,
}

impl Lock {
    pub(crate) const fn new() -> Self {
        let wait_queue = WaitQueue::new(WaitOrder::Priority);
        Self { owner: Guarded::new(None), wait_queue, next_held: Guarded::new(None) }
    }

    /// Makes the running task the owner of a lock that is free.
    pub(crate) fn take(&'static self, cs: &Critical) {
        let task = scheduler::current(cs);
        self.owner.set(cs, Some(task));
        self.next_held.set(cs, task.held.replace(cs, Some(self)));
    }

    /// Whether the running task holds the lock. If so, it now counts as the one that the task took
    /// last. Interrupts may be let in.
    #[inline(always)]
    pub(crate) fn bring_to_hand(&'static self, cs: &Critical) -> bool {
        let search = |lock: &'static Self, cs: &Critical| {
            // Only the task itself changes its list.
            let task = scheduler::current(cs);
            let mut held = held_by(cs, task).inspect(|_| cs.let_interrupts_in());
            let Some(before) = held.find(|it| it.next_held.is(cs, lock)) else { return false };
            before.next_held.set(cs, lock.next_held.replace(cs, task.held.replace(cs, Some(lock))));
            true
        };
        scheduler::current(cs).held.is(cs, self) || eos_hal::cpu::detour(cs, self, search)
    }

    /// Frees the lock that `owner` took last.
    pub(crate) fn free(&self, cs: &Critical, owner: &Task) {
        owner.held.set(cs, self.next_held.get(cs));
        self.owner.set(cs, None);
    }

    /// Wakes the first waiter if the lock is free.
    pub(crate) fn offer(&self, cs: &Critical) {
        if self.owner.get(cs).is_none() {
            self.wait_queue.wake_first(cs);
        }
    }

    /// Ends the critical section in which the running task has taken or freed the lock. If others
    /// wait, a free lock wakes the first, and the task's priority is reviewed.
    #[inline(always)]
    pub(crate) fn settle_loans(&'static self, cs: Critical) {
        #[inline(never)]
        fn contended(lock: &Lock, cs: Critical) {
            // First, or the waiter would join the very level that the task is about to leave.
            review_soon(&cs, scheduler::current(&cs));
            if let (None, Some(first)) = (lock.owner.get(&cs), lock.wait_queue.first(&cs)) {
                lock.wait_queue.wake(&cs, first);
            }
            scheduler::reschedule(cs);
        }

        if self.wait_queue.first(&cs).is_some() {
            contended(self, cs);
        }
    }

    /// `waiter` has joined the queue. Lends its priority, or reports that it can never have the lock.
    #[inline(always)]
    pub(crate) fn lend(&'static self, cs: &Critical, waiter: &'static Task) {
        match self.owner.get(cs) {
            // A ready owner ends the chain, and one loan more can only raise it.
            Some(owner) if owner.state.get(cs).is_ready() && Queued::is_alone(cs, waiter) => {
                if waiter.priority.get(cs) < owner.priority.get(cs) {
                    change_priority(cs, owner, waiter.priority.get(cs));
                }
            }
            // Behind another it lends nothing new, and with a time limit it closes no cycle for good.
            _ if waiter.wait.timer.is_set(cs) && !self.wait_queue.tasks.starts_with(cs, waiter) => {
            }
            _ => job::queue(cs, move |cs| {
                self.check_for_cycle(cs, waiter);
                review_chain(cs, self.owner.get(cs));
            }),
        }
    }

    /// `waiter` has begun to wait for the lock in a queue that lends nothing.
    pub fn await_without_loan(&'static self, cs: &Critical, waiter: &'static Task) {
        job::queue(cs, move |cs| self.check_for_cycle(cs, waiter));
    }

    /// Reports it if `task`, which has just begun to wait for the lock, can never have it. A job.
    /// Every wait for a lock has to come here, or a later search could go round a cycle for ever.
    fn check_for_cycle(&self, cs: &Critical, task: &Task) {
        // A handler may have destroyed it, and then it is not to be looked at.
        let mut waiter = scheduler::current(cs);
        // A wait with a time limit will open the cycle again, so it ends the search.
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

/// The locks that `task` holds.
fn held_by(cs: &Critical, task: &Task) -> impl Iterator<Item = &'static Lock> {
    core::iter::successors(task.held.get(cs), |lock| lock.next_held.get(cs))
}

/// The locks that `task` holds, or their waiters, have changed.
#[inline(always)]
pub(crate) fn review_soon(cs: &Critical, task: &'static Task) {
    if is_apart(cs, task) {
        if task.priority.get(cs) != task.own_priority.get(cs) {
            change_priority(cs, task, task.own_priority.get(cs));
        }
    } else {
        job::queue(cs, move |cs| review_chain(cs, Some(task)));
    }
}

/// Changes the own priority of a task, if it is live.
pub(super) fn set_own_priority(cs: &Critical, task: &'static Task, priority: Priority) {
    let set = move |cs: &Critical| {
        task.own_priority.set(cs, priority);
        task.inherited_at.set(cs, SYSTEM_TIMER.tick.get(cs) as u8);
    };
    if is_apart(cs, task) && task.state.get(cs).is_live() && !job::any_queued(cs) {
        set(cs);
        let is_new = priority != task.priority.get(cs);
        return if is_new { requeue(cs, task, priority) } else { task.trace_priority(cs) };
    }
    CHANGES_LEFT.update(cs, |count| count + 1);
    job::queue(cs, move |cs| {
        CHANGES_LEFT.update(cs, |count| count - 1);
        let Some(()) = task.state.get(cs).is_live().then(|| set(cs)) else { return };
        let Some(due) = new_priority(cs, task) else {
            task.trace_priority(cs);
            return cancel_circular_loan(cs, Some(task));
        };
        requeue(cs, task, due);
        cs.let_interrupts_in();
        review_chain(cs, blocker(cs, task));
    });
}

/// Makes any change of priority that was left to a job, for a caller that would see it.
pub(super) fn settle_changes(cs: &Critical) {
    #[cold]
    #[inline(never)]
    fn outlined(cs: &Critical) {
        job::settle(cs, None);
    }

    if CHANGES_LEFT.get(cs) != 0 {
        outlined(&cs.aside());
    }
}

/// Whether `task` holds no lock and is in no wait, so that one short step changes its priority.
fn is_apart(cs: &Critical, task: &Task) -> bool {
    task.held.get(cs).is_none() && task.wait.object.get(cs).is_none()
}

#[inline(never)]
fn review_chain(cs: &Critical, first: Option<&'static Task>) {
    cancel_circular_loan(cs, review_until_unchanged(cs, first));
}

/// Returns the task whose priority stayed as it was, unless the chain ended first.
fn review_until_unchanged(cs: &Critical, mut next: Option<&'static Task>) -> Option<&'static Task> {
    loop {
        let task = next?;
        // An owner cannot end meanwhile, nor unlock: no task runs, and handlers may do neither.
        cs.let_interrupts_in();
        let Some(due) = new_priority(cs, task) else { return Some(task) };
        change_priority(cs, task, due);
        next = blocker(cs, task);
    }
}

/// If `suspect` owes its priority only to itself, works out its cycle afresh.
fn cancel_circular_loan(cs: &Critical, mut suspect: Option<&'static Task>) {
    // This repeats only if a handler's review overlaps another, and so revives the old loan.
    while let Some(task) = suspect.filter(|task| lends_to_itself(cs, task)) {
        requeue(cs, task, task.own_priority.get(cs));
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
    }
    false
}

/// Whether `waiter` is more urgent than `owner` would be without it.
fn is_sole_lender(cs: &Critical, waiter: &Task, owner: &Task) -> bool {
    let loan = waiter.priority.get(cs);
    let follower = Queued::next(cs, waiter);
    (ptr::eq(follower, waiter) || loan < follower.priority.get(cs))
        && loan < owner.own_priority.get(cs)
        && lenders(cs, owner).all(|it| ptr::eq(it, waiter) || loan < it.priority.get(cs))
}

/// The most urgent waiter of each lock that `task` holds. Lets interrupts in before each lock: a
/// handler that changes its waiters leaves another review.
fn lenders(cs: &Critical, task: &Task) -> impl Iterator<Item = &'static Task> {
    held_by(cs, task).inspect(|_| cs.let_interrupts_in()).filter_map(|it| it.wait_queue.first(cs))
}

/// The priority that a task is due, if it is live and has another. Lets interrupts in.
#[inline(always)]
fn new_priority(cs: &Critical, task: &Task) -> Option<Priority> {
    let loans = || lenders(cs, task).fold(IDLE, |most, it| most.min(it.priority.get(cs)));
    let due = job::undisturbed(cs, loans).min(task.own_priority.get(cs));
    (due != task.priority.get(cs) && task.state.get(cs).is_live()).then_some(due)
}

/// A loan has come or gone. That does not end the running task's turn, unless a tick would have.
#[inline(always)]
fn change_priority(cs: &Critical, task: &'static Task, priority: Priority) {
    let (own, now) = (task.own_priority.get(cs), SYSTEM_TIMER.tick.get(cs) as u8);
    if task.priority.get(cs) == own {
        task.inherited_at.set(cs, now);
    }
    requeue(cs, task, priority);
    if ptr::eq(task, scheduler::current(cs)) && task.state.get(cs).is_ready() {
        let missed_tick = priority == own && task.inherited_at.get(cs) != now;
        if !missed_tick || task.turn.has_yielded_lately(cs) {
            ready::level_of(cs, task).turn_to(cs, task);
        }
    }
}

/// Gives a task another priority, at the back of that level or rank.
#[inline(always)]
fn requeue(cs: &Critical, task: &'static Task, priority: Priority) {
    /// A free lock has no owner to lend to. So that an urgent waiter is not left behind a woken one
    /// that cannot get the CPU, it is woken too.
    #[inline(never)]
    fn review_free_lock(cs: &Critical, task: &Task) {
        if let Some(lock) = task.wait.object.get(cs).and_then(|object| object.lock())
            && lock.owner.get(cs).is_none()
            && let Some(first) = lock.wait_queue.first(cs)
            && (ptr::eq(first, task)
                || task.state.get(cs) == State::Woken
                    && first.priority.get(cs) < task.priority.get(cs))
        {
            lock.offer(cs);
        }
    }

    wait::requeue(cs, task, priority);
    task.trace_priority(cs);
    if task.wait.object.get(cs).is_some() {
        review_free_lock(cs, task);
    }
}

/// The owner of the lock for which `task` is queued.
#[inline(never)]
pub fn blocker(cs: &Critical, task: &Task) -> Option<&'static Task> {
    wait::queued_for(cs, task)?.lock()?.owner.get(cs)
}
