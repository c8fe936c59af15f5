//! The tasks that wait for one object, in arrival order or by priority.
//!
//! Tasks that rank equally form a ring in arrival order, so a FIFO queue is a single ring. In a
//! priority queue the first of each ring is a node of a binary tree with two rules:
//!
//! - a node is more urgent than all below it, so the root is the next to wake;
//! - the way down to a node follows the bits of its priority, highest bit first.
//!
//! A priority has six bits. So no operation takes more than seven steps, however many tasks wait,
//! and none has to let interrupts in half-way, as the walk of a sorted list would.

use core::ptr;

use eos_hal::{Critical, Guarded};

use crate::list::Node;
use crate::task::Task;

/// The order in which the tasks that wait for an object are woken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum WaitOrder {
    /// In the order in which they began to wait.
    Fifo = 0,
    /// The most urgent first, and equals in the order in which they began to wait.
    Priority = 1,
}

/// A queue, which is the root of a tree. Each task holds two more for the branches below it.
#[repr(transparent)]
pub struct WaitQueue(Guarded<Option<&'static Task>>);

impl WaitQueue {
    pub(crate) const fn new() -> Self {
        Self(Guarded::new(None))
    }

    #[inline(always)]
    pub(crate) fn first(&self, cs: &Critical) -> Option<&'static Task> {
        self.0.get(cs)
    }

    /// Whether tasks wait here. The queue may be garbage that an earlier object left behind.
    #[inline(never)]
    pub(crate) fn is_in_use(&self, cs: &Critical) -> bool {
        Task::live_at(cs, &self.0)
            .and_then(|task| crate::wait::queue_of(cs, task))
            .is_some_and(|(queue, _)| ptr::eq(queue, self))
    }

    #[inline(always)]
    pub(crate) fn insert(&self, cs: &Critical, task: &'static Task, order: WaitOrder) {
        match self.first(cs) {
            None => self.0.set(cs, Some(task)),
            Some(_) => self.insert_among_others(cs, task, order),
        }
    }

    #[cold]
    #[inline(never)]
    fn insert_among_others(&self, cs: &Critical, task: &'static Task, order: WaitOrder) {
        let (mut place, mut route) = (self, Route::START);
        while let Some(resident) = place.first(cs) {
            if rank_equally(cs, order, resident, task) {
                return task.link_before(cs, resident);
            }
            if task.priority.get(cs) < resident.priority.get(cs) {
                break;
            }
            place = route.step(cs, resident, task);
        }
        // The task takes this place, and each that loses its own takes one further down.
        let mut newcomer = task;
        while let Some(resident) = place.first(cs) {
            place.hand_over(cs, resident, newcomer);
            place = route.step(cs, newcomer, resident);
            newcomer = resident;
        }
        place.0.set(cs, Some(newcomer));
    }

    /// Removes a task that waits here, and whose priority has not changed since it was inserted.
    #[inline(never)]
    pub(crate) fn remove(&self, cs: &Critical, task: &'static Task, order: WaitOrder) {
        let (mut place, mut route) = (self, Route::START);
        while let Some(resident) = place.first(cs) {
            if ptr::eq(resident, task) {
                return place.remove_first(cs, task);
            }
            if rank_equally(cs, order, resident, task) {
                return task.unlink(cs);
            }
            place = route.step(cs, resident, task);
        }
    }

    /// Removes `task`, which is [`first`](Self::first).
    #[inline(always)]
    pub(crate) fn remove_first(&self, cs: &Critical, task: &'static Task) {
        let [left, right] = &task.branches;
        if task.is_alone(cs) && left.first(cs).is_none() && right.first(cs).is_none() {
            self.0.set(cs, None);
        } else {
            self.replace_first(cs, task);
        }
    }

    #[cold]
    #[inline(never)]
    fn replace_first(&self, cs: &Critical, task: &'static Task) {
        if !task.is_alone(cs) {
            self.hand_over(cs, task, task.next(cs));
            return task.unlink(cs);
        }
        // The more urgent child moves up, and leaves a gap of its own. That is the left if any.
        let mut gap = self;
        let mut children = swap_branches(cs, task, [None, None]);
        while let Some(heir) = children[0].or(children[1]) {
            gap.0.set(cs, Some(heir));
            gap = &heir.branches[usize::from(children[0].is_none())];
            children = swap_branches(cs, heir, children);
        }
        gap.0.set(cs, None);
    }

    /// Gives `heir` this place in the tree, with the branches below it.
    #[inline(always)]
    fn hand_over(&self, cs: &Critical, resident: &Task, heir: &'static Task) {
        swap_branches(cs, heir, swap_branches(cs, resident, [None, None]));
        self.0.set(cs, Some(heir));
    }
}

type Children = [Option<&'static Task>; 2];

#[inline(always)]
fn swap_branches(cs: &Critical, task: &Task, [left, right]: Children) -> Children {
    [task.branches[0].0.replace(cs, left), task.branches[1].0.replace(cs, right)]
}

#[inline(always)]
fn rank_equally(cs: &Critical, order: WaitOrder, one: &Task, other: &Task) -> bool {
    order == WaitOrder::Fifo || one.priority.get(cs) == other.priority.get(cs)
}

/// The way down the tree: the bit of a priority that decides the next step.
struct Route(u8);

impl Route {
    const START: Self = Self(1 << 5);

    /// The branch of `node` that leads towards `goal`.
    #[inline(always)]
    fn step(&mut self, cs: &Critical, node: &'static Task, goal: &Task) -> &'static WaitQueue {
        let right = goal.priority.get(cs).get() & self.0 != 0;
        self.0 >>= 1;
        &node.branches[usize::from(right)]
    }
}
