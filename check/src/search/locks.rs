//! Who holds which lock and has held it, and what became of each condition's last signal.
//!
//! A semaphore has no owner. But one that only its taker ever gives back is being used as a lock,
//! and the taker then stands for its owner.

use core::fmt::{self, Display, Formatter, from_fn};

use eos_core::base::address;
use eos_core::base::call::Site;
use eos_core::base::trace::SHARED;
use eos_core::scheduling::scheduler;
use eos_core::scheduling::task::Task;
use eos_core::sync::UNIT;
use eos_hal::{Critical, Guarded, interrupt};
use eos_system::report::{At, TaskId};
use heapless::index_map::FnvIndexMap;

use crate::arena::{Arena, Map, Vec};
use crate::memory::Home;
use crate::order::actor::{self, Who};
use crate::order::{self, Epoch};
use crate::state::State;
use crate::{is_instrumented, last_call};

/// How many of an actor's holds are remembered, apart from those that last.
const REMEMBERED: usize = 32;

/// How a semaphore has been used.
#[derive(Clone, Copy, Default)]
pub(super) struct Use {
    /// Who took it last, and where.
    pub taker: Option<(TaskId, Site)>,
    pub is_held: bool,
    pub was_given_back: bool,
    /// It has been given by another than its taker, or taken twice over.
    pub is_signal: bool,
}

/// An actor has a lock, from one of its times to another.
#[derive(Clone, Copy)]
pub(crate) struct Hold {
    pub lock: usize,
    pub is_for_reading: bool,
    home: Home,
    site: Site,
    from: u32,
    until: Option<u32>,
}

/// The holds of one slot. They are all there from the `horizon` on.
struct Holds {
    all: Vec<Hold>,
    horizon: u32,
}

/// A signal or a broadcast.
#[derive(Clone, Copy)]
pub(super) struct Signal {
    pub by: Who,
    pub site: Site,
    /// The first that it has woken, and how many.
    pub woken: Option<(TaskId, u32)>,
}

/// By address. Those that find no room are not followed.
static SEMAPHORES: State<FnvIndexMap<usize, Use, 1024>> = State::new(FnvIndexMap::new());
static HOLDS: State<Map<usize, Holds>> = State::new(Map::new_in(Arena));
/// The last of each condition, and the condition that was signalled last of all.
static SIGNALS: State<FnvIndexMap<usize, Signal, 256>> = State::new(FnvIndexMap::new());
static SIGNALLED: Guarded<usize> = Guarded::new(0);

pub(super) fn semaphore(cs: &Critical, address: usize) -> Option<Use> {
    SEMAPHORES.with(cs, |all| all.get(&address).copied())
}

/// Whether an object that has been taken is a lock, or is used as one.
pub(super) fn is_lock(cs: &Critical, address: usize) -> bool {
    semaphore(cs, address).is_none_or(|it| !it.is_signal)
}

fn update(cs: &Critical, semaphore: usize, change: impl FnOnce(&mut Use)) {
    SEMAPHORES.with(cs, |all| all.entry(semaphore).or_default().map(change).ok());
}

fn with_holds<R>(cs: &Critical, slot: usize, action: impl FnOnce(&mut Holds) -> R) -> R {
    let fresh = || Holds { all: Vec::new_in(Arena), horizon: 0 };
    HOLDS.with(cs, |all| action(all.entry(slot).or_insert_with(fresh)))
}

/// The running code has taken a unit or a lock, for which the trace has this `letter`.
pub(crate) fn note_taken(cs: &Critical, lock: usize, letter: usize) {
    let (task, in_handler) = (scheduler::current(cs), interrupt::in_handler(cs));
    let site = last_call::site(cs);
    let is_unit = letter == UNIT.letter.into();
    if is_unit {
        update(cs, lock, |it| {
            it.is_signal |= core::mem::replace(&mut it.is_held, true) || in_handler;
            it.taker = (!in_handler).then(|| (TaskId::of(task), site));
        });
    }
    if is_instrumented()
        && !in_handler
        && !(is_unit && semaphore(cs, lock).is_none_or(|it| it.is_signal))
    {
        // So that what it has done before is told from what it does under the lock.
        order::move_on(cs, actor::of_task(cs));
        let (home, from) = (Home::of(cs, lock), order::epoch(cs).time());
        let hold =
            Hold { lock, is_for_reading: letter & SHARED != 0, home, site, from, until: None };
        with_holds(cs, actor::of_task(cs), |Holds { all, horizon }| {
            let oldest =
                all.iter().position(|it| it.until.is_some()).filter(|_| all.len() >= REMEMBERED);
            *horizon =
                oldest.and_then(|at| all.remove(at).until).map_or(*horizon, |it| it.max(*horizon));
            all.push(hold);
        });
    }
}

/// The running task has given one, and so moved on to its next time.
pub(crate) fn note_given(cs: &Critical, lock: usize, letter: usize) {
    if letter == UNIT.letter.into() {
        let giver = address(scheduler::current(cs));
        update(cs, lock, |it| {
            let is_taker = it.taker.is_some_and(|(taker, _)| taker.block == giver);
            it.is_signal |= !(core::mem::take(&mut it.is_held) && is_taker);
            it.was_given_back = true;
        });
    }
    if is_instrumented() {
        let slot = actor::of_task(cs);
        let now = actor::with(cs, slot, |actor| actor.clock.time(slot));
        with_holds(cs, slot, |holds| {
            let hold = holds.all.iter_mut().rfind(|it| it.lock == lock && it.until.is_none());
            hold.map(|it| it.until = Some(now))
        });
    }
}

/// What an actor held in this epoch, if that is remembered.
pub(crate) fn held_in(cs: &Critical, epoch: Epoch) -> Option<heapless::Vec<Hold, 4>> {
    let (time, born) = (epoch.time(), actor::with(cs, epoch.slot(), |actor| actor.born));
    let is_lock = |it: &&Hold| is_lock(cs, it.lock);
    let covers =
        |it: &&Hold| (born..=time).contains(&it.from) && it.until.is_none_or(|until| time < until);
    with_holds(cs, epoch.slot(), |Holds { all, horizon }| {
        let held = || all.iter().filter(covers).filter(is_lock).copied();
        (time >= born.max(*horizon) && held().count() <= 4).then(|| held().collect())
    })
}

impl Display for Hold {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(
            out,
            "{}{}",
            self.home.name(false),
            if self.is_for_reading { " to read" } else { "" }
        )
    }
}

/// Who holds this lock now, and since where.
pub(super) fn holders(cs: &Critical, lock: usize) -> impl Iterator<Item = (TaskId, Site, bool)> {
    (0..actor::slots(cs) as usize).filter_map(move |slot| {
        let task = actor::with(cs, slot, |actor| actor.task)?;
        let is_it = |it: &&Hold| it.lock == lock && it.until.is_none();
        let hold = HOLDS.with(cs, |all| all.get(&slot)?.all.iter().find(is_it).copied())?;
        Some((TaskId::of(task), hold.site, hold.is_for_reading))
    })
}

/// The running code signals a condition.
pub(crate) fn note_signal(cs: &Critical, condition: usize) {
    let signal = Signal { by: Who::current(cs), site: last_call::site(cs), woken: None };
    _ = SIGNALS.with(cs, |all| all.insert(condition, signal));
    SIGNALLED.set(cs, condition);
}

/// A task is being woken.
pub(crate) fn note_wake(cs: &Critical, task: &Task) {
    let condition = task.wait.object.get(cs).map(address).filter(|&it| it == SIGNALLED.get(cs));
    SIGNALS.with(cs, |all| {
        let woken = &mut all.get_mut(&condition?)?.woken;
        woken.get_or_insert((TaskId::of(task), 0)).1 += 1;
        Some(())
    });
}

/// The last signal of a condition, if it has had one. There is no answer if that may have found no room.
pub(super) fn last_signal(cs: &Critical, condition: usize) -> Option<Option<Signal>> {
    SIGNALS.with(cs, |all| {
        Some(all.get(&condition).copied()).filter(|it| it.is_some() || !all.is_full())
    })
}

/// Such as " at work.c:7", or nothing if the site is not known.
pub(crate) fn at(site: Site) -> impl Display {
    from_fn(move |out| site.place().map_or(Ok(()), |place| write!(out, " at {}", At(place))))
}
