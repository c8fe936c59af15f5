//! Dynamic partial-order reduction: which orders of a program's steps have to be tried.
//!
//! Two runs are equivalent if one becomes the other by swapping neighbouring steps that are not
//! [dependent](Footprint). A [`Tree`] leads a depth-first search through at least one run of each class,
//! and keeps only the path to the present run. It is Source-DPOR, by Abdulla, Aronis, Jonsson and
//! Sagonas (2014), with guards for steps that block.
//!
//! - Two dependent steps of different threads *race* if nothing else orders them. For each race, some later
//!   run must have them the other way round. So a thread that can begin such a run joins the *backtrack set*
//!   of the state before the first.
//! - Once a thread has been tried in a state, it *sleeps* in the runs that go another way from there, until
//!   a step comes on which its own depends. Taking it sooner would only repeat a class.
//!
//! For each run, call [`begin_run`](Tree::begin_run); then for each step [`choose`](Tree::choose) and
//! [`end_step`](Tree::end_step); then [`note_blocked`](Tree::note_blocked) for each thread that a guard still
//! holds up; and last [`backtrack`](Tree::backtrack).

#![no_std]

mod footprint;
mod threads;

use footprint::Swap;
pub use footprint::{Footprint, Guard, Touch, Usage};
pub use threads::{MOST_THREADS, Threads};

/// How many steps a run can have, and how many [branches](Tree::branch).
pub const MOST_STEPS: usize = 20_000;

/// For each thread, how many of the run's steps there are up to its latest that happens before something.
type Clock = [u16; MOST_THREADS];

/// A state of the present run, and the step that is taken from it.
struct Node {
    enabled: Threads,
    asleep: Threads,
    /// The threads that have to be tried here, and those that have been.
    backtrack: Threads,
    done: Threads,
    thread: usize,
    /// Of all the step's branches so far.
    footprint: Footprint,
    clock: Clock,
}

/// A thread whose step from a node has been tried in full.
#[derive(Clone, Copy)]
struct Sleeper {
    node: usize,
    thread: usize,
    footprint: Footprint,
}

/// A choice within the step from a node.
#[derive(Clone, Copy)]
struct Branch {
    node: usize,
    taken: usize,
    count: usize,
}

/// A list with room for [`MOST_STEPS`] items.
struct Stack<T> {
    len: usize,
    items: [T; MOST_STEPS],
}

impl<T> Stack<T> {
    fn last_mut(&mut self) -> Option<&mut T> {
        self.items[..self.len].last_mut()
    }

    /// Does nothing if there is no room.
    fn push(&mut self, item: T) {
        if let Some(free) = self.items.get_mut(self.len) {
            (*free, self.len) = (item, self.len + 1);
        }
    }
}

/// The state of a search. It has no pointers, and all zeros are a search that has not begun.
pub struct Tree {
    /// Turns the reduction off, so that every order is tried.
    pub is_exhaustive: bool,
    nodes: Stack<Node>,
    /// Both by rising node.
    sleepers: Stack<Sleeper>,
    branches: Stack<Branch>,
    /// How many of the nodes are as they were in the last run.
    repeated: usize,
    /// How far the present run has come in the three stacks.
    depth: usize,
    sleepers_passed: usize,
    branches_passed: usize,
    /// The threads that sleep now, and where each one's [`Sleeper`] is.
    asleep: Threads,
    sleeper_of: [usize; MOST_THREADS],
    /// What happens before each thread's next step.
    pasts: [Clock; MOST_THREADS],
    /// How many threads there have been. Clocks are zero from there on.
    width: usize,
}

impl Tree {
    /// The program starts again.
    pub fn begin_run(&mut self) {
        (self.depth, self.sleepers_passed, self.branches_passed) = (0, 0, 0);
        self.asleep = Threads::NONE;
        self.pasts[..self.width].iter_mut().for_each(|past| past[..self.width].fill(0));
    }

    /// Whether the run has no room for another step, or for a few more branches.
    pub fn is_full(&self) -> bool {
        self.depth == MOST_STEPS || self.branches_passed > MOST_STEPS / 2
    }

    /// Whether the run has yet to come to where it departs from the last.
    pub fn is_repeating(&self) -> bool {
        self.depth < self.nodes.len
    }

    /// The thread that is to take the next step: the `preferred` one, if the choice is free. `None` means that
    /// the rest of the run would show nothing new or, if it [is repeating](Self::is_repeating), that it has not
    /// gone as it did before.
    pub fn choose(&mut self, enabled: Threads, preferred: usize) -> Option<usize> {
        while let Some(sleeper) = self.sleepers.items[..self.sleepers.len].get(self.sleepers_passed)
            && sleeper.node == self.depth
        {
            self.asleep = self.asleep | Threads::of(sleeper.thread);
            self.sleeper_of[sleeper.thread] = self.sleepers_passed;
            self.sleepers_passed += 1;
        }
        let node = &mut self.nodes.items[self.depth];
        if self.depth == self.nodes.len {
            node.thread = (enabled - self.asleep).pick(preferred)?;
            node.backtrack = if self.is_exhaustive { enabled } else { Threads::of(node.thread) };
            (node.enabled, node.asleep, node.done) = (enabled, self.asleep, Threads::NONE);
            node.footprint = Footprint::EMPTY;
            self.nodes.len += 1;
        }
        self.width = self.width.max(node.thread + 1);
        (node.enabled == enabled).then_some(node.thread)
    }

    /// Chooses among `count` ways in which the present step can go. Each is tried.
    pub fn branch(&mut self, count: usize) -> usize {
        if self.branches_passed == self.branches.len {
            self.branches.push(Branch { node: self.depth, taken: 0, count });
        }
        self.branches_passed += 1;
        self.branches.items[self.branches_passed - 1].taken
    }

    /// The step has ended. It has `enabled` some threads and `disabled` others, apart from what guards say.
    pub fn end_step(
        &mut self,
        footprint: &Footprint,
        guard: Option<Guard>,
        enabled: Threads,
        disabled: Threads,
    ) {
        let (index, thread) = (self.depth, self.nodes.items[self.depth].thread);
        if index >= self.repeated {
            let node = &mut self.nodes.items[index];
            node.footprint.add_all(footprint);
            // Their steps may never come, and so would show no race with this one.
            if !disabled.is_empty() {
                node.backtrack = node.backtrack | disabled & node.enabled;
                node.footprint.add_everything();
            }
            let footprint = node.footprint;
            self.reverse_races(thread, &footprint, guard);
            self.pasts[thread][thread] = index as u16 + 1;
            self.nodes.items[index].clock = self.pasts[thread];
        }
        let node = &self.nodes.items[index];
        for other in (enabled | Threads::of(thread)).iter() {
            self.width = self.width.max(other + 1);
            join(&mut self.pasts[other][..self.width], &node.clock);
        }
        let wakes = |&it: &usize| {
            self.sleepers.items[self.sleeper_of[it]].footprint.conflicts_with(&node.footprint)
        };
        self.asleep = self.asleep - self.asleep.iter().filter(wakes).collect();
        self.depth += 1;
    }

    /// The run ends, or the present step disables this thread, while `guard` holds it up.
    pub fn note_blocked(&mut self, thread: usize, guard: Guard) {
        let mut footprint = Footprint::EMPTY;
        footprint.add(Touch::new(guard.address..guard.address + 1, Usage::Write, 0));
        self.width = self.width.max(thread + 1);
        self.reverse_races(thread, &footprint, Some(guard));
    }

    /// Plans the next run. Returns whether one is needed.
    pub fn backtrack(&mut self) -> bool {
        while let Some(index) = self.nodes.len.checked_sub(1) {
            self.repeated = index;
            while let Some(branch) = self.branches.last_mut().filter(|it| it.node >= index) {
                branch.taken += 1;
                if branch.taken < branch.count {
                    return true;
                }
                self.branches.len -= 1;
            }
            let Node { thread, footprint, backtrack, asleep, done, .. } =
                &mut self.nodes.items[index];
            *done = *done | Threads::of(*thread);
            if let Some(next) = (*backtrack - *done - *asleep).first() {
                if !self.is_exhaustive {
                    self.sleepers.push(Sleeper {
                        node: index,
                        thread: *thread,
                        footprint: *footprint,
                    });
                }
                (*thread, *footprint) = (next, Footprint::EMPTY);
                return true;
            }
            self.nodes.len = index;
            while self.sleepers.last_mut().is_some_and(|it| it.node == index) {
                self.sleepers.len -= 1;
            }
        }
        false
    }

    /// Deals with the races of a step that `thread` takes now, and adds what it depends on to the thread's past.
    fn reverse_races(&mut self, thread: usize, footprint: &Footprint, guard: Option<Guard>) {
        if footprint.is_empty() {
            return;
        }
        // The steps without which this one would have been blocked. They come before it, and yet must not
        // hide a race with an earlier step: two locks race, although an unlock lies between them.
        let mut enablers: Clock = [0; _];
        for index in (0..self.depth).rev() {
            let earlier = &self.nodes.items[index];
            if !earlier.footprint.conflicts_with(footprint) {
                continue;
            }
            if usize::from(self.pasts[thread][earlier.thread]) <= index {
                let swap = guard.map_or(Swap::Possible, |it| earlier.footprint.swap_with(it));
                match swap {
                    Swap::Impossible => {}
                    // Once moved, it may depend on steps that it does not now. So any thread may have to begin.
                    _ if footprint.may_vary => self.nodes.items[index].backtrack = earlier.enabled,
                    _ => self.reverse(index, thread),
                }
                let past =
                    if swap == Swap::Possible { &mut self.pasts[thread] } else { &mut enablers };
                join(&mut past[..self.width], &self.nodes.items[index].clock);
                if swap != Swap::Possible {
                    continue;
                }
            }
            if self.nodes.items[index].footprint.covers(footprint) {
                break;
            }
        }
        join(&mut self.pasts[thread][..self.width], &enablers);
    }

    /// Sees to it that some run has the step that `thread` takes now before the step at `index`.
    fn reverse(&mut self, index: usize, thread: usize) {
        // Such a run can begin with any later step that depends on nothing from `index` on: an *initial*.
        let is_initial = |clock: &Clock, own: usize| {
            (0..self.width).all(|other| other == own || usize::from(clock[other]) <= index)
        };
        let (mut seen, mut initials) = (Threads::of(self.nodes.items[index].thread), Threads::NONE);
        let later = self.nodes.items[index + 1..self.depth].iter().map(|it| (&it.clock, it.thread));
        for (clock, own) in later.chain([(&self.pasts[thread], thread)]) {
            if !seen.has(own) && is_initial(clock, own) {
                initials = initials | Threads::of(own);
            }
            seen = seen | Threads::of(own);
        }
        let node = &mut self.nodes.items[index];
        let initials = initials & node.enabled;
        if (initials & (node.backtrack | node.asleep)).is_empty() {
            node.backtrack = node.backtrack | initials.pick(thread).into_iter().collect();
        }
    }
}

fn join(clock: &mut [u16], other: &Clock) {
    clock.iter_mut().zip(other).for_each(|(own, &other)| *own = other.max(*own));
}
