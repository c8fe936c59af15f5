//! The ready queue: for each priority a ring of tasks, its *level*, in the order in which they are to run.
//!
//! The running task stays in its level, so preemption leaves it its place.

use eos_hal::Bitmap;

use super::Task;
use super::task::Queued;
use crate::base::{Critical, Guarded, Priority, Ring, priority};

static LEVELS: [Ring<Queued>; priority::COUNT] = [const { Ring::new() }; _];
/// The levels that have a task.
static OCCUPIED: Bitmap = Bitmap;
/// How many tasks stand behind an equal. While none does, a tick has no time slice to end.
pub(super) static BEHIND_OTHERS: Guarded<u32> = Guarded::new(0);

/// The level in which `task` is, if it is ready.
pub(super) fn level_of(cs: &Critical, task: &Task) -> &'static Ring<Queued> {
    &LEVELS[priority::index(task.priority.get(cs))]
}

/// Puts a task at the back of its level.
pub(super) fn add(cs: &Critical, task: &'static Task) {
    #[cold]
    #[inline(never)]
    fn behind_others(task: &'static Task, cs: &Critical) {
        level_of(cs, task).push_back(cs, task);
        BEHIND_OTHERS.update(cs, |count| count + 1);
    }

    match level_of(cs, task).first(cs) {
        None => add_to_empty_level(cs, task),
        Some(_) => behind_others(task, cs),
    }
}

pub(super) fn add_to_empty_level(cs: &Critical, task: &'static Task) {
    let level = priority::index(task.priority.get(cs));
    LEVELS[level].set_first(cs, task);
    OCCUPIED.flip(cs, level);
}

/// Takes a task out of its level, which ends its time slice.
pub(super) fn remove(cs: &Critical, task: &'static Task) {
    let level = priority::index(task.priority.get(cs));
    if LEVELS[level].remove(cs, task) {
        OCCUPIED.flip(cs, level);
    } else {
        BEHIND_OTHERS.update(cs, |count| count - 1);
    }
    task.slice.was_preempted.set(cs, false);
}

/// Moves a ready task to the back of the level of `priority`, which becomes its effective one.
#[inline(never)]
pub(super) fn move_to(cs: &Critical, task: &'static Task, priority: Priority) {
    remove(cs, task);
    task.priority.set(cs, priority);
    add(cs, task);
}

/// The first task of the most urgent level.
pub(super) fn most_urgent(cs: &Critical) -> &'static Task {
    // SAFETY: a level's bit is set only while it has a task, and the last has the idle task.
    unsafe { LEVELS[OCCUPIED.least(cs)].first(cs).unwrap_unchecked() }
}

/// The first task of each of the application's levels. Lets interrupts in before each.
pub(super) fn firsts(cs: &Critical) -> impl Iterator<Item = &'static Task> {
    let levels = OCCUPIED.members(cs).inspect(|_| cs.let_interrupts_in());
    levels.filter_map(|level| LEVELS.get(level)?.first(cs))
}
