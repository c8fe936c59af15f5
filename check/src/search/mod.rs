//! The search: steers a run by its seed.
//!
//! A *point* is where the program is about to make an access or a kernel call. At a few points,
//! which the [`strategy`] chooses, the task is *held*: the timer ticks whenever the task has the CPU,
//! so that its equals, alarms and more urgent sleepers get ahead of it. A tick may come at any moment
//! at which interrupts are on, and the kernel's own rules do the rest. So every schedule is one that
//! some timing allows.
//!
//! Otherwise time is counted in points, and not in instructions. A seed thus means the same run
//! whatever is printed, and under a debugger.

pub(crate) mod hang;
mod held;
mod race;
pub(crate) mod story;
mod strategy;
mod tear;

use eos_core::base::call::Site;
use eos_core::base::misuse::address;
use eos_core::scheduling::timer::SYSTEM_TIMER;
use eos_core::scheduling::{scheduler, ticks_left_in_slice};
use eos_hal::{Critical, Guarded, Pace, interrupt, memory, pit};
use eos_system::{idle, report};

use crate::Access;
pub(crate) use held::forget;
use held::{HOLDS, Hold};
use strategy::{Patience, SCATTERED, Strategy, mix};

/// How many ticks a run may spend on holds, of the 5000 that it has by default.
const BUDGET: u32 = 2000;
/// While a task is held, the others' turns are this much longer, to get through long work.
const LONGER: u32 = 8;
/// A task that passes this many points with nothing new is spinning, and its tick comes early.
const SPINNING: u32 = 32;

static STRATEGY: Guarded<Option<Strategy>> = Guarded::new(None);
/// A bit for each class of hold that this run has used.
static CLASSES: Guarded<u32> = Guarded::new(0);
/// How many turns held tasks have passed up, which is the ticks that they have spent.
static TURNS: Guarded<u32> = Guarded::new(0);
/// Whether the interrupt that is coming is one of our own ticks.
static IS_OWN_TICK: Guarded<bool> = Guarded::new(false);

/// The task that last created another.
static CREATOR: Guarded<usize> = Guarded::new(0);

/// The points since the last tick.
static POINTS: Guarded<u32> = Guarded::new(0);
/// Counts the points that were not seen just before with the same value in memory.
static PROGRESS: Guarded<u32> = Guarded::new(0);
/// The points since the last of those.
static STALE: Guarded<u32> = Guarded::new(0);
static SEEN: [Guarded<u32>; 64] = [const { Guarded::new(0) }; _];

/// Turns the search on. Only the `classes` of hold that have their bit set will be made. Returns the
/// pace for the timer.
pub(crate) fn begin(cs: &Critical, seed: u32, classes: u32) -> Pace {
    STRATEGY.set(cs, Some(Strategy::new(seed, classes)));
    if crate::is_instrumented() || classes & SCATTERED == 0 {
        return Pace::Steered;
    }
    CLASSES.set(cs, SCATTERED);
    Pace::Scattered(seed)
}

pub(crate) fn is_on(cs: &Critical) -> bool {
    STRATEGY.get(cs).is_some()
}

/// The running code has come to a point. Other tasks may run before this returns.
#[inline(always)]
pub(crate) fn pass(cs: &Critical, site: Site, access: Option<&Access>) {
    if let Some(strategy) = STRATEGY.get(cs).filter(|_| scheduler::has_started(cs)) {
        steer(cs, strategy, site, access);
    }
}

/// The running task is about to end the run. Other tasks may run before this returns.
pub(crate) fn pass_last(cs: &Critical, site: Site) {
    let patience = STRATEGY.get(cs).and_then(Strategy::choose_last);
    if let Some(patience) = patience.filter(|it| scheduler::may_switch(cs) && is_worth_it(cs, it)) {
        story::note_point(cs, site);
        CLASSES.update(cs, |classes| classes | patience.class);
        hold(cs, None, patience);
        story::note_point(cs, site);
    }
}

fn steer(cs: &Critical, strategy: Strategy, site: Site, access: Option<&Access>) {
    story::note_point(cs, site);
    note_progress(cs, site, access);
    let any_held = HOLDS.with(cs, |holds| !holds.is_empty());
    if any_held {
        access.inspect(|access| race::witness(cs, access));
    }
    if interrupt::in_handler(cs) || !cs.interrupts_were_on() {
        return;
    }
    pit::put_off_tick(cs);
    POINTS.update(cs, |points| points + 1);
    let turn = strategy.points_a_tick() * if any_held { LONGER } else { 1 };
    if POINTS.get(cs) > turn || STALE.get(cs) > SPINNING {
        tick(cs);
        story::note_point(cs, site);
        // Another task may have come to be held at a rival access meanwhile.
        access.inspect(|access| race::witness(cs, access));
    }
    if strategy.is_for_crowds() && CREATOR.get(cs) == address(scheduler::current(cs)) {
        return;
    }
    // So that a seed keeps its meaning for as long as it can, whatever the kernel's size.
    let task = address(scheduler::current(cs)).wrapping_sub(memory::writable().start);
    if let Some(patience) = strategy.choose(cs, task, site).filter(|it| is_worth_it(cs, it)) {
        CLASSES.update(cs, |classes| classes | patience.class);
        match access.filter(|access| tear::can_tear(access, &patience)) {
            Some(access) => tear::hold_within(cs, *access, patience, hold),
            None => hold(cs, access.copied(), patience),
        }
        story::note_point(cs, site);
    }
}

fn note_progress(cs: &Critical, site: Site, access: Option<&Access>) {
    let memory = access.map_or(0, |it| mix(it.address as u32) ^ crate::memory::peek(it.address));
    let sight = mix(site.address() as u32 ^ memory);
    if SEEN[sight as usize % SEEN.len()].replace(cs, sight) == sight {
        STALE.update(cs, |points| points + 1);
    } else {
        STALE.set(cs, 0);
        PROGRESS.update(cs, |points| points.wrapping_add(1));
    }
}

/// Whether anything else could run while the current task is held.
fn is_worth_it(cs: &Critical, patience: &Patience) -> bool {
    let has_rival = ticks_left_in_slice(cs).is_some() || patience.ticks > 0 && idle::has_timers(cs);
    has_rival && TURNS.get(cs) < BUDGET
}

/// Keeps the current task where it is, until the others have gone as far as they can.
#[inline(never)]
fn hold(cs: &Critical, access: Option<Access>, patience: Patience) {
    let task = report::TaskId::of(scheduler::current(cs));
    let hold = Hold { task, access, rank: patience.rank, last_turn: TURNS.get(cs) };
    if HOLDS.with(cs, |holds| holds.push(hold).is_err()) {
        return;
    }
    story::note_hold(cs);
    let began = SYSTEM_TIMER.tick.get(cs);
    let mut turns = patience.turns;
    while turns > 0 && TURNS.get(cs) < BUDGET {
        let (progress, turn) = (PROGRESS.get(cs), TURNS.get(cs));
        pass_up_turn(cs, task);
        // Of the held tasks that have had the CPU since, the one of the lowest rank is to go first.
        let is_before = |it: &Hold| it.last_turn > turn && it.rank < patience.rank;
        let is_early = SYSTEM_TIMER.tick.get(cs).wrapping_sub(began) < patience.ticks;
        let awaits_timer = is_early && idle::has_timers(cs);
        if PROGRESS.get(cs) != progress {
            turns -= 1;
        } else if !awaits_timer && !HOLDS.with(cs, |holds| holds.iter().any(is_before)) {
            break;
        }
    }
    forget(cs, task.block);
    PROGRESS.update(cs, |points| points.wrapping_add(1));
}

fn pass_up_turn(cs: &Critical, task: report::TaskId) {
    let turn = TURNS.get(cs) + 1;
    TURNS.set(cs, turn);
    HOLDS.with(cs, |holds| {
        holds.iter_mut().filter(|it| it.task == task).for_each(|it| it.last_turn = turn);
    });
    // The first tick after a yield leaves a task its turn.
    if ticks_left_in_slice(cs) == Some(2) {
        tick(cs);
    }
    if TURNS.get(cs) == turn {
        tick(cs);
    }
}

fn tick(cs: &Critical) {
    IS_OWN_TICK.set(cs, true);
    pit::tick_now(cs);
}

/// The running code has created a task.
pub(crate) fn note_creation(cs: &Critical) {
    CREATOR.set(cs, address(scheduler::current(cs)));
}

/// An interrupt has come.
pub(crate) fn note_interrupt(cs: &Critical) {
    POINTS.set(cs, 0);
    STALE.set(cs, 0);
    // The timer interrupts by itself only in work that has no points. That may well be progress.
    if !IS_OWN_TICK.replace(cs, false) && is_on(cs) {
        story::note_preemption(cs);
        if scheduler::current(cs).is_applications() {
            PROGRESS.update(cs, |points| points.wrapping_add(1));
        }
    }
}

/// Turns the search off, and tells the runner which classes of hold it has used, to try with fewer.
pub(crate) fn end(cs: &Critical) {
    STRATEGY.set(cs, None);
    report::tell_runner(format_args!("holds {}", CLASSES.get(cs)));
}
