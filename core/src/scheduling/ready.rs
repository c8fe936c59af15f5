//! The ready tasks: a ring for each priority, its *level*, in the order in which they are to run.
//!
//! The running task stays in its level, so preemption leaves it its place.

use eos_hal::{Bitmap, Critical, Guarded};

use super::scheduler::IDLE;
use super::task::{Queued, Task};
use crate::ground::list::Ring;
use crate::ground::priority::Priority;

static LEVELS: [Ring<Queued>; Priority::COUNT] = [const { Ring::new() }; _];
/// The levels that have a task.
static OCCUPIED: Bitmap = Bitmap::new();
/// How many tasks stand behind an equal. While none does, a tick has no turns to end.
pub(super) static BEHIND_OTHERS: Guarded<u32> = Guarded::new(0);

/// The level in which `task` is, if it is ready.
#[inline(always)]
pub(super) fn level_of(cs: &Critical, task: &Task) -> &'static Ring<Queued> {
    &LEVELS[task.priority.get(cs).index()]
}

/// Puts a task at the back of its level, with a fresh turn before it.
#[inline(always)]
pub(super) fn add(cs: &Critical, task: &'static Task) {
    let level = task.priority.get(cs).index();
    task.turn.renew(cs);
    if LEVELS[level].push_back(cs, task) {
        OCCUPIED.flip(cs, level);
    } else {
        BEHIND_OTHERS.update(cs, |count| count + 1);
    }
}

/// Takes a task out of its level.
#[inline(always)]
pub(super) fn remove(cs: &Critical, task: &'static Task) {
    #[cold]
    #[inline(never)]
    fn from_among_others(task: &'static Task, cs: &Critical) {
        level_of(cs, task).remove_from_among_others(cs, task);
        BEHIND_OTHERS.update(cs, |count| count - 1);
    }

    let level = task.priority.get(cs).index();
    if LEVELS[level].remove_if_alone(cs, task) {
        OCCUPIED.flip(cs, level);
    } else {
        from_among_others(task, cs);
    }
}

/// Moves a ready task to the back of the level of `priority`, which becomes the one that counts.
#[inline(never)]
pub(super) fn move_to(cs: &Critical, task: &'static Task, priority: Priority) {
    remove(cs, task);
    task.priority.set(cs, priority);
    add(cs, task);
}

/// The first task of the most urgent level.
#[inline(always)]
pub(super) fn most_urgent(cs: &Critical) -> &'static Task {
    let first_of = |level: u32| {
        // SAFETY: a level's bit is set only while it has a task.
        unsafe { LEVELS[level as usize].first(cs).unwrap_unchecked() }
    };
    let low = OCCUPIED.word(cs, 0);
    if low != 0 {
        return first_of(low.trailing_zeros());
    }
    core::hint::cold_path();
    let high = OCCUPIED.word(cs, 1);
    if high != 0 { first_of(32 + high.trailing_zeros()) } else { &IDLE }
}

/// Shows `visit` the first task of each of the application's levels. Part of a job.
pub(super) fn for_each_first(cs: &Critical, visit: impl Fn(&'static Task)) {
    let mut levels = u64::from(OCCUPIED.word(cs, 1)) << 32 | u64::from(OCCUPIED.word(cs, 0));
    while levels != 0 {
        cs.let_interrupts_in();
        LEVELS[levels.trailing_zeros() as usize].first(cs).map(&visit);
        levels &= levels - 1;
    }
}
