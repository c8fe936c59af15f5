//! The search: steers a run by its seed.
//!
//! A *point* is where the program is about to make a call, an atomic access, or an access that
//! [may race](aim). A schedule is the choices made at points:
//!
//! | Choice | Made by | Carried out by |
//! |---|---|---|
//! | Who runs next | the seed's [`strategy`] | [`turn`] |
//! | Whether time passes meanwhile | the same | [`time`] |
//! | Which waiter is woken, and whether one wakes by itself | chance | [`waiter`] |
//!
//! A [`walk`] makes the same choices one after the other, and not by chance.

pub(crate) mod aim;
mod choice;
pub(crate) mod coverage;
pub(crate) mod hang;
pub(crate) mod locks;
pub(crate) mod story;
mod strategy;
mod tear;
pub(crate) mod time;
mod turn;
pub(crate) mod waiter;
pub(crate) mod walk;

use eos_core::base::call::Site;
use eos_core::scheduling::scheduler;
use eos_hal::{Critical, Guarded, Pace, interrupt, pit};
use eos_system::report::{self, TaskId};

use crate::access::Access;
use crate::arena::{Arena, Box, Vec};
use crate::order::{actor, history};
use crate::state::State;
use choice::SCATTERED;
use strategy::{Delay, Point, Strategy};

static IS_ON: Guarded<bool> = Guarded::new(false);
static STRATEGY: State<Option<Box<dyn Strategy>>> = State::new(None);
/// The tasks that stand just before an access, while others may run.
static PAUSED: State<Vec<(TaskId, Access)>> = State::new(Vec::new_in(Arena));

/// Turns the search on. Only the `classes` of choice that have their bit set will be made. Returns the
/// pace for the timer.
pub(crate) fn begin(cs: &Critical, seed: u32, classes: u32) -> Pace {
    IS_ON.set(cs, true);
    choice::SEED.set(cs, seed);
    choice::ALLOWED.set(cs, classes);
    STRATEGY.with(cs, |strategy| *strategy = Some(strategy::of_seed(seed)));
    if crate::options::is_walk(cs) {
        walk::begin(cs);
    }
    if crate::is_instrumented() || classes & SCATTERED == 0 {
        return Pace::Steered;
    }
    choice::MADE.set(cs, SCATTERED);
    Pace::Scattered(seed)
}

#[inline(always)]
pub(crate) fn is_on(cs: &Critical) -> bool {
    IS_ON.get(cs)
}

/// The running code has come to a point. Other tasks may run before this returns.
pub(crate) fn pass(cs: &Critical, site: Site, access: Option<&Access>) {
    if !is_on(cs) {
        return;
    }
    time::charge_point(cs);
    if !scheduler::has_started(cs) {
        return;
    }
    story::note_point(cs, site);
    pit::put_off_tick(cs);
    if interrupt::in_handler(cs) || !cs.interrupts_were_on() {
        return;
    }
    coverage::note_step(cs, access.is_some());
    coverage::note_point(cs);
    if walk::is_on(cs) {
        while_paused(cs, access, || walk::pass(cs, site, access));
        return story::note_point(cs, site);
    }
    while_paused(cs, access, || turn::keep_fair(cs, site.address(), access));
    let (delay, dice) = choose_delay(cs, site, access.is_some()).unzip();
    match (access.zip(dice).and_then(|(it, dice)| tear::instructions(it, dice)), access, delay) {
        (Some(count), Some(&access), Some(delay)) => {
            tear::pause_after(cs, count, access, delay, pause)
        }
        _ => pause(cs, access, delay),
    }
    story::note_point(cs, site);
}

/// The running code makes an access that is no point.
#[inline(always)]
pub(crate) fn pass_by(cs: &Critical, access: &Access) {
    if is_on(cs) {
        time::charge(cs, time::ACCESS + (access.bytes / 8) as u32);
        note_deed(cs, access);
    }
}

/// The running code reads or writes memory, and not at a point.
#[inline(always)]
pub(crate) fn note_deed(cs: &Critical, access: &Access) {
    if access.writes {
        if walk::is_on(cs) {
            walk::note_write(cs, access.site);
        }
        coverage::note_step(cs, true);
        turn::note_progress(cs);
    }
}

/// The running task is about to end the run. Most seeds delay it, since a program that does not wait for
/// its threads would otherwise show nothing of them.
pub(crate) fn pass_last(cs: &Critical, site: Site) {
    let dice = choice::dice(cs, []);
    let is_wanted = is_on(cs) && choice::SEED.get(cs) % 7 != 3 && scheduler::may_switch(cs);
    if is_wanted && turn::has_rival(cs) && choice::make(cs, dice) {
        story::note_point(cs, site);
        turn::delay(cs, Delay { turns: 4 << (dice % 4), timers: 0 });
        story::note_point(cs, site);
    }
}

fn choose_delay(cs: &Critical, site: Site, is_access: bool) -> Option<(Delay, u32)> {
    let (visit, dice) = turn::has_rival(cs).then(|| choice::roll(cs, site))?;
    let point = Point { site: site.address(), visit, is_access, dice };
    let delay = STRATEGY.with(cs, |strategy| strategy.as_mut()?.delay(&point))?;
    choice::make(cs, dice).then_some((delay, dice))
}

/// Lets those go first that are ahead of the running task, after any `delay` of it.
fn pause(cs: &Critical, access: Option<&Access>, delay: Option<Delay>) {
    while_paused(cs, access, || match delay {
        Some(delay) => turn::delay(cs, delay),
        None => turn::give_way(cs),
    });
}

/// Does what may let others run, while the running task stands before `access`.
#[inline(always)]
fn while_paused(cs: &Critical, access: Option<&Access>, action: impl FnOnce()) {
    let is_plain = |it: &&Access| it.kind != crate::Kind::Atomic;
    let Some(access) = access.filter(is_plain) else { return action() };
    let task = TaskId::of(scheduler::current(cs));
    // Or a rival that repeats itself would not be seen.
    history::heat(cs, &crate::memory::clipped(access));
    PAUSED.with(cs, |paused| paused.push((task, *access)));
    action();
    forget(cs, task.block);
}

/// A task that stands just before an access which conflicts with `access`, and `is_wanted` by its address.
#[inline(always)]
pub(crate) fn paused_rival(
    cs: &Critical,
    access: &Access,
    is_wanted: impl Fn(usize) -> bool,
) -> Option<(TaskId, Access)> {
    let is_rival = |it: &&(TaskId, Access)| it.1.conflicts_with(access) && is_wanted(it.0.block);
    PAUSED.with(cs, |paused| paused.iter().find(is_rival).copied())
}

/// The task with this control block is paused no longer.
pub(crate) fn forget(cs: &Critical, block: usize) {
    PAUSED.with(cs, |paused| {
        paused.iter().rposition(|(task, _)| task.block == block).map(|at| paused.swap_remove(at))
    });
}

/// The task that has this slot has been started.
pub(crate) fn note_start(cs: &Critical, slot: usize) {
    if !is_on(cs) || slot == 0 {
        return;
    }
    time::charge_task(cs);
    coverage::note_start(cs);
    let dice = choice::dice(cs, [actor::with(cs, slot, |actor| actor.number)]);
    let shuffles = STRATEGY.with(cs, |strategy| strategy.as_ref().is_some_and(|it| it.shuffles()));
    if shuffles && choice::make(cs, dice) {
        actor::with(cs, slot, |actor| actor.due = dice % turn::FIRST_PLACES);
    }
}

/// The timer has ticked.
pub(crate) fn note_tick(cs: &Critical) {
    // It does so by itself only in work that has no points. That may well be progress.
    if is_on(cs) && time::note_tick(cs) && scheduler::current(cs).is_applications() {
        story::note_interrupt(cs);
        turn::end(cs);
        turn::note_progress(cs);
        time::hasten(cs);
    }
}

/// Turns the search off. Tells the runner what the run has covered, and which classes of choice it has made.
pub(crate) fn end(cs: &Critical) {
    IS_ON.set(cs, false);
    walk::end(cs);
    coverage::tell(cs);
    report::tell_runner(format_args!("classes {}", choice::MADE.get(cs)));
}
