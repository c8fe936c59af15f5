//! The tasks that wait for one object, in arrival order or by priority.
//!
//! They form one ring, in the order in which they will be woken. In a priority queue the first task
//! of each priority is its *leader*, and the leaders form a second ring. A newcomer finds its place
//! along that, from the nearer end: in 32 steps at most, however many tasks wait.

use super::Task;
use super::task::{Leaders, Queued};
use crate::base::{Critical, Guarded, Linked, Ring};

/// The order in which the tasks that wait for an object are woken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum WaitOrder {
    /// In the order in which they joined the queue.
    #[default]
    Fifo = 0,
    /// The most urgent first, and equals in the order in which they joined the queue.
    Priority = 1,
}

/// The tasks that wait for one object.
#[repr(C)]
pub struct WaitQueue {
    pub(super) tasks: Ring<Queued>,
    /// The order in which they are woken.
    pub queue_type: WaitOrder,
}

/// The place that [`wake_all`](super::wake_all) has come to. If that task leaves, it moves on to the next.
pub(super) static NEXT_TO_WAKE: Guarded<Option<&'static Task>> = Guarded::new(None);

impl WaitQueue {
    /// A queue with no tasks.
    pub const fn new(queue_type: WaitOrder) -> Self {
        Self { tasks: Ring::new(), queue_type }
    }

    /// The next task to be woken.
    pub fn first(&self, cs: &Critical) -> Option<&'static Task> {
        self.tasks.first(cs)
    }

    /// For the checker: moves the first task behind its equals.
    pub fn rotate(&self, cs: &Critical) {
        if let Some(first) = self.first(cs) {
            self.remove(cs, first);
            self.insert(cs, first);
        }
    }

    /// Adds a task at the back, or by priority behind its equals.
    pub(super) fn insert(&self, cs: &Critical, task: &'static Task) {
        match self.first(cs) {
            None => self.tasks.set_first(cs, task),
            Some(first) => self.insert_among_others(cs, task, first),
        }
    }

    #[cold]
    #[inline(never)]
    fn insert_among_others(&self, cs: &Critical, task: &'static Task, first: &'static Task) {
        let mut successor = first;
        if self.queue_type == WaitOrder::Priority {
            let priority = task.priority.get(cs);
            if priority < first.priority.get(cs) {
                self.tasks.set_first(cs, task);
            } else {
                successor = leader_behind(cs, first, priority.get()).unwrap_or(first);
            }
            if Queued::previous(cs, successor).priority.get(cs) != priority {
                Leaders::link_before(cs, task, successor);
            }
        }
        Queued::link_before(cs, task, successor);
    }

    /// Adds a task to a priority queue, in front of its equals.
    pub(super) fn insert_ahead_of_equals(&self, cs: &Critical, task: &'static Task) {
        let Some(first) = self.first(cs) else { return self.tasks.set_first(cs, task) };
        let (priority, mut successor) = (task.priority.get(cs), first);
        if priority <= first.priority.get(cs) {
            self.tasks.set_first(cs, task);
        } else {
            successor = leader_behind(cs, first, priority.get() - 1).unwrap_or(first);
        }
        Queued::link_before(cs, task, successor);
        Leaders::link_before(cs, task, successor);
        if successor.priority.get(cs) == priority {
            Leaders::unlink(cs, successor);
        }
    }

    /// Removes a task that waits here, and whose priority has not changed since it was inserted.
    pub(super) fn remove(&self, cs: &Critical, task: &'static Task) {
        if Queued::is_alone(cs, task) {
            self.tasks.remove(cs, task);
        } else {
            self.remove_from_among_others(cs, task);
        }
    }

    #[cold]
    #[inline(never)]
    fn remove_from_among_others(&self, cs: &Critical, task: &'static Task) {
        if NEXT_TO_WAKE.is(cs, task) {
            NEXT_TO_WAKE.set(cs, self.tasks.after(cs, task));
        }
        // A leader hands its place to its next equal. An only leader has no place to hand on.
        if !Leaders::is_alone(cs, task) {
            let next = Queued::next(cs, task);
            if next.priority.get(cs) == task.priority.get(cs) {
                Leaders::link_before(cs, next, task);
            }
            Leaders::unlink(cs, task);
        }
        self.tasks.remove(cs, task);
    }
}

/// The first leader that is less urgent than `priority`, which the `first` of all is not.
fn leader_behind(cs: &Critical, first: &'static Task, priority: u8) -> Option<&'static Task> {
    let number = |task: &Task| task.priority.get(cs).get();
    let last = Leaders::previous(cs, first);
    if number(last) <= priority {
        return None;
    }
    let mut leader;
    if priority - number(first) < number(last) - priority {
        leader = first;
        while number(leader) <= priority {
            leader = Leaders::next(cs, leader);
        }
        return Some(leader);
    }
    leader = last;
    while number(leader) > priority {
        leader = Leaders::previous(cs, leader);
    }
    Some(Leaders::next(cs, leader))
}
