//! The tasks that wait for one object, in arrival order or by priority.
//!
//! They form one ring, in the order in which they will be woken. In a priority queue the first task
//! of each priority *leads* its rank, and the leaders form a second ring. A newcomer finds its place
//! along that, from the nearer end: in 32 steps at most, however many tasks wait.

use super::Task;
use super::task::{Leaders, Queued};
use crate::ground::{Chain, Critical, Guarded, Priority, Ring};

/// The order in which the tasks that wait for an object are woken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum WaitOrder {
    /// In the order in which they began to wait.
    #[default]
    Fifo = 0,
    /// The most urgent first, and equals in the order in which they began to wait.
    Priority = 1,
}

/// The tasks that wait for one object. [Waking](super::wake) them has a file of its own.
#[repr(C)]
pub struct WaitQueue {
    pub(super) tasks: Ring<Queued>,
    /// The order in which they are woken.
    pub queue_type: WaitOrder,
}

/// The place of a [walk](super::walk). It moves on if its task leaves a queue where others stay.
pub(super) static NEXT_TO_VISIT: Guarded<Option<&'static Task>> = Guarded::new(None);

impl WaitQueue {
    /// A queue with no tasks.
    pub const fn new(queue_type: WaitOrder) -> Self {
        Self { tasks: Ring::new(), queue_type }
    }

    /// The next task to be woken.
    pub fn first(&self, cs: &Critical) -> Option<&'static Task> {
        self.tasks.first(cs)
    }

    #[inline(always)]
    pub(super) fn insert(&self, cs: &Critical, task: &'static Task) {
        match self.first(cs) {
            None => self.tasks.turn_to(cs, task),
            Some(_) => self.insert_among_others(task, cs),
        }
    }

    #[cold]
    #[inline(never)]
    fn insert_among_others(&self, task: &'static Task, cs: &Critical) {
        let Some(first) = self.first(cs) else { return };
        let mut successor = first;
        if self.queue_type == WaitOrder::Priority {
            let priority = task.priority.get(cs);
            if priority < first.priority.get(cs) {
                self.tasks.turn_to(cs, task);
            } else {
                successor = leader_behind(cs, first, priority).unwrap_or(first);
            }
            if Queued::previous(cs, successor).priority.get(cs) != priority {
                Leaders::link_before(cs, task, successor);
            }
        }
        Queued::link_before(cs, task, successor);
    }

    /// Removes a task that waits here, and whose priority has not changed since it was inserted.
    #[inline(always)]
    pub(super) fn remove(&self, cs: &Critical, task: &'static Task) {
        if !self.tasks.remove_if_alone(cs, task) {
            self.remove_from_among_others(task, cs);
        }
    }

    #[cold]
    #[inline(never)]
    fn remove_from_among_others(&self, task: &'static Task, cs: &Critical) {
        if NEXT_TO_VISIT.is(cs, task) {
            NEXT_TO_VISIT.set(cs, self.tasks.after(cs, task));
        }
        // A leader hands its place to the next of its rank. An only leader has no place to hand on.
        if !Leaders::is_alone(cs, task) {
            let next = Queued::next(cs, task);
            if next.priority.get(cs) == task.priority.get(cs) {
                Leaders::link_before(cs, next, task);
            }
            Leaders::unlink(cs, task);
        }
        self.tasks.remove_from_among_others(cs, task);
    }
}

/// The first leader that is less urgent than `priority`, which the `first` of all is not.
#[inline(always)]
fn leader_behind(cs: &Critical, first: &'static Task, priority: Priority) -> Option<&'static Task> {
    let rank = |task: &Task| task.priority.get(cs).get();
    let (priority, last) = (priority.get(), Leaders::previous(cs, first));
    if rank(last) <= priority {
        return None;
    }
    let mut leader;
    if priority - rank(first) < rank(last) - priority {
        leader = first;
        while rank(leader) <= priority {
            leader = Leaders::next(cs, leader);
        }
        return Some(leader);
    }
    leader = last;
    while rank(leader) > priority {
        leader = Leaders::previous(cs, leader);
    }
    Some(Leaders::next(cs, leader))
}
