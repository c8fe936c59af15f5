//! Whose turn it is.
//!
//! Each task has a place in an order of running, and is moved back when it is delayed, spins, or has had
//! the CPU for long. At each point, the running task gives way if a ready equal is ahead of it.
//!
//! A free thread does so at once. Any other task does it as the kernel would: the timer ticks, as it may
//! whenever interrupts are on. So every schedule is one that the program has to reckon with.

use eos_core::scheduling::{self, scheduler, task::Task};
use eos_hal::{Critical, Guarded};

use super::strategy::{Delay, mix};
use super::{story, time};
use crate::access::Access;
use crate::order::actor::{self, ACTORS};

/// The places that a shuffle deals out. Any later one is given by [`move_back`].
pub(super) const FIRST_PLACES: u32 = 1 << 16;
/// A task that passes this many points with nothing new is spinning.
const SPINNING: u32 = 24;
/// For how much work in all a run's delays may last, so that every task gets on in the end.
const MOST_WAITED: u32 = 2_000_000;

/// The last place that was given.
static END: Guarded<u32> = Guarded::new(FIRST_PLACES);
/// How much work has been done while a task was delayed, up to which reading, and how many tasks are.
static WAITED: Guarded<u32> = Guarded::new(0);
static COUNTED_TO: Guarded<u32> = Guarded::new(0);
static DELAYED: Guarded<u32> = Guarded::new(0);

/// The points since one was new: not seen just before, with the same value in memory.
static STALE: Guarded<u32> = Guarded::new(0);
static SEEN: [Guarded<u32>; 256] = [const { Guarded::new(0) }; _];
/// The first task that was found spinning since then.
static FIRST_SPINNER: Guarded<Option<usize>> = Guarded::new(None);

/// Moves the running task behind all others, and behind the next so many `turns` of theirs.
fn move_back(cs: &Critical, turns: u32) {
    END.update(cs, |end| end.saturating_add(1));
    actor::with(cs, actor::of_task(cs), |actor| actor.due = END.get(cs).saturating_add(turns));
}

/// The running task has had its turn.
pub(super) fn end(cs: &Critical) {
    if !may_wait(cs) {
        END.update(cs, |end| end.saturating_add(Delay::MOST_TURNS));
    }
    move_back(cs, 0);
    STALE.set(cs, 0);
}

/// Whether delays may still last.
fn may_wait(cs: &Critical) -> bool {
    let work = time::work(cs) - COUNTED_TO.replace(cs, time::work(cs));
    WAITED.update(cs, |waited| waited + if DELAYED.get(cs) > 0 { work } else { 0 });
    WAITED.get(cs) < MOST_WAITED
}

/// The program has done something new.
#[inline(always)]
pub(super) fn note_progress(cs: &Critical) {
    STALE.set(cs, 0);
    FIRST_SPINNER.set(cs, None);
}

/// The running task has come to a point. Ends its turn if it spins or has had a whole one.
pub(super) fn keep_fair(cs: &Critical, site: usize, access: Option<&Access>) {
    let slot = actor::of_task(cs);
    let memory = access.map_or(0, |it| mix(it.address as u32) ^ crate::memory::peek(it.address));
    let sight = mix((site + (slot << 22)) as u32 ^ memory);
    match SEEN[sight as usize % SEEN.len()].replace(cs, sight) == sight {
        true => STALE.update(cs, |points| points + 1),
        false => note_progress(cs),
    }
    let spins = STALE.get(cs) > SPINNING;
    if spins || time::is_turn_over(cs) {
        end(cs);
        // Once all have spun in vain, only time can help, or a task that is delayed.
        let first = FIRST_SPINNER.get(cs).filter(|&first| is_ready(cs, first));
        FIRST_SPINNER.set(cs, first.or(Some(slot)).filter(|_| spins));
        if !spins {
            story::note_preempted(cs);
        }
        if spins && first == Some(slot) {
            END.update(cs, |end| end.saturating_add(16));
        }
        if !spins || first == Some(slot) || !actor::is_free(cs, slot) {
            time::hasten(cs);
            time::tick(cs);
        }
    }
}

fn is_ready(cs: &Critical, slot: usize) -> bool {
    actor::with(cs, slot, |actor| actor.task).is_some_and(|it| it.state.get(cs).is_ready())
}

/// Whether a delay of the running task could let anything else happen.
pub(super) fn has_rival(cs: &Critical) -> bool {
    scheduler::may_switch(cs) && scheduling::ticks_left_in_slice(cs).is_some()
        || eos_system::idle::has_timers(cs)
}

/// Keeps the running task where it is, while others go first.
pub(super) fn delay(cs: &Critical, Delay { turns, timers }: Delay) {
    move_back(cs, if may_wait(cs) { turns } else { 0 });
    let due = actor::with(cs, actor::of_task(cs), |actor| actor.due);
    story::note_preempted(cs);
    DELAYED.update(cs, |count| count + 1);
    give_way(cs);
    for _ in (0..timers).take_while(|_| END.get(cs) <= due && time::await_timer(cs)) {
        give_way(cs);
    }
    DELAYED.update(cs, |count| count - 1);
    note_progress(cs);
}

/// Returns once no ready equal is ahead of the running task.
pub(super) fn give_way(cs: &Critical) {
    while let Some(ticks) =
        scheduling::ticks_left_in_slice(cs).filter(|_| scheduler::may_switch(cs))
        && let Some(next) = first_ahead(cs)
    {
        // The turns of tasks that spin are no part of the story.
        if FIRST_SPINNER.get(cs).is_none() {
            story::note_preempted(cs);
        }
        if actor::is_free(cs, actor::of_task(cs)) {
            scheduling::yield_to(cs, next);
        } else if time::spend(cs, ticks) {
            time::tick(cs);
        } else {
            return;
        }
    }
}

/// The ready equal of the running task that is furthest ahead of it.
fn first_ahead(cs: &Critical) -> Option<&'static Task> {
    let (slot, priority) = (actor::of_task(cs), scheduler::current(cs).priority.get(cs));
    let is_equal = |it: &&Task| it.state.get(cs).is_ready() && it.priority.get(cs) == priority;
    ACTORS.with(cs, |actors| {
        let ahead = actors.iter().filter(|actor| actor.due < actors[slot].due);
        let ready = ahead.filter_map(|actor| Some((actor.due, actor.task.filter(is_equal)?)));
        ready.min_by_key(|&(due, _)| due).map(|(_, task)| task)
    })
}
