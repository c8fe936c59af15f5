//! The story of a run: who had the CPU, in order, how far each came, and what it did that matters.
//!
//! [`steps`] records what was done, [`focus`] picks what matters, and [`page`] sends it all for a picture.

mod focus;
mod page;
mod steps;

use core::fmt::{Display, from_fn};

use eos_core::base::call::{Place, Site};
use eos_core::base::misuse::address;
use eos_core::base::trace::{Event, SHARED};
use eos_core::scheduling::{scheduler, task};
use eos_core::sync::{NOTIFY, UNIT};
use eos_hal::{Critical, Guarded, fault, interrupt, memory};
use eos_system::report::{self, At, TaskId, say};
use eos_system::thread::Thread;
use heapless::Vec;

use super::hang;
use crate::memory::Name;
use crate::order::actor::{self, Who};
use crate::state::State;
use crate::{Access, last_call, options};
use focus::Focus;
use steps::Deed;

/// The most turns that are told.
const TOLD: usize = 12;
/// So few are all told.
const FEW: usize = 4;
/// How many of the last turns are kept when there is no room for all.
const TAIL: usize = 8;

/// How a turn ends.
#[derive(Clone, Copy, PartialEq)]
enum End {
    /// By a yield, a call that wakes a more urgent task, or a tick at a point.
    GivesWay,
    /// By a choice of the search.
    Preempted,
    /// By a tick at this instruction, after the turn's last point.
    Interrupted(usize),
    Waits(usize),
    /// For the thread with this number, whose memory may be another's when the story is told.
    Joins(u32),
    WakesSpuriously,
    Sleeps,
    Suspended,
    Returns,
}

/// A stretch in which one actor runs.
#[derive(Clone, Copy)]
struct Turn {
    number: u32,
    actor: Who,
    place: Option<Place>,
    end: End,
}

static TURNS: State<Vec<Turn, 2048>> = State::new(Vec::new());
/// The control block of the last turn's task, or 1 for a handler. It saves looking up the task's name.
static LAST: Guarded<usize> = Guarded::new(0);
/// The last point or access of that turn.
static POINT: Guarded<Site> = Guarded::new(Site::UNKNOWN);

/// Sets how far the running code has come, or the task that a handler acts `for_task`.
#[inline(always)]
fn note(cs: &Critical, for_task: bool, place: Option<Place>, end: End) {
    let task = scheduler::current(cs);
    let is_task = for_task || !interrupt::in_handler(cs);
    let key = if is_task { address(task) } else { 1 };
    TURNS.with(cs, |turns| {
        if LAST.replace(cs, key) != key {
            begin(turns, if is_task { Who::Task(TaskId::of(task)) } else { Who::Handler });
        }
        if let Some(turn) = turns.last_mut() {
            (turn.place, turn.end) = (place, end);
        }
    });
}

#[cold]
fn begin(turns: &mut Vec<Turn, 2048>, actor: Who) {
    if turns.is_full() {
        turns.remove(turns.len() - TAIL);
    }
    let number = turns.last().map_or(1, |turn| turn.number + 1);
    _ = turns.push(Turn { number, actor, place: None, end: End::GivesWay });
}

/// The running code has come to a point.
#[inline(always)]
pub(super) fn note_point(cs: &Critical, site: Site) {
    POINT.set(cs, site);
    note(cs, false, site.place(), End::GivesWay);
}

/// Records a step of the last turn.
#[inline(always)]
fn note_step(cs: &Critical, site: Site, deed: Deed, object: usize) {
    if let Some(turn) = TURNS.with(cs, |turns| turns.last().map(|it| (it.number, it.actor))) {
        steps::add(cs, turn, site, deed, object);
    }
}

/// The running code is about to make an access.
#[inline(never)]
pub(crate) fn note_access(cs: &Critical, access: &Access) {
    if scheduler::has_started(cs) {
        note_point(cs, access.site);
        note_step(cs, access.site, steps::deed_of(access), access.address);
    }
}

/// The running code prints so many bytes.
pub(crate) fn note_text(cs: &Critical, bytes: usize) {
    steps::PRINTED.update(cs, |all| all.saturating_add(bytes as u32));
    note_step(cs, last_call::site(cs), Deed::Prints, 0);
}

/// The running task gives way at its last point. One that has not moved since it last did has had no turn.
pub(super) fn note_preempted(cs: &Critical) {
    if LAST.get(cs) == address(scheduler::current(cs)) {
        TURNS.with(cs, |turns| turns.last_mut().map(|turn| turn.end = End::Preempted));
        note_step(cs, POINT.get(cs), Deed::IsPreempted, 0);
    }
}

/// The running task's wait for `condition`, at `site`, ends with no signal.
pub(super) fn note_spurious_wake(cs: &Critical, condition: usize, site: Site) {
    note(cs, false, site.place(), End::WakesSpuriously);
    note_step(cs, site, Deed::WakesSpuriously, condition);
    LAST.set(cs, 0);
}

/// An interrupt has come between two points.
pub(super) fn note_interrupt(cs: &Critical) {
    let instruction = fault::interrupted_instruction(cs);
    if cs.interrupts_were_on()
        && scheduler::current(cs).is_applications()
        && memory::is_own_code(instruction)
    {
        let is_last = LAST.get(cs) == address(scheduler::current(cs));
        let place = TURNS.with(cs, |turns| turns.last().filter(|_| is_last)?.place);
        note(cs, true, place, End::Interrupted(instruction));
    }
}

/// The kernel has recorded an event, with these operands.
pub(crate) fn note_event(cs: &Critical, event: Event, subject: usize, letter: usize) {
    let task = scheduler::current(cs);
    let is_own = subject == address(task);
    let by_call = |deed, object| {
        // An unlock for a wait is the waiter's, although it comes after the turn has ended.
        if task.state.get(cs).is_ready() && scheduler::has_started(cs) && task.is_applications() {
            note_point(cs, last_call::site(cs));
        }
        note_step(cs, last_call::site(cs), deed, object);
    };
    match event {
        Event::Taken if letter == UNIT.letter.into() => by_call(Deed::Takes, subject),
        Event::Given if letter == UNIT.letter.into() => by_call(Deed::Gives, subject),
        Event::Taken if letter & SHARED != 0 => by_call(Deed::LocksToRead, subject),
        Event::Taken => by_call(Deed::Locks, subject),
        Event::Given => by_call(Deed::Unlocks, subject),
        Event::Sent => by_call(Deed::Sends, subject),
        Event::Received => by_call(Deed::Receives, subject),
        Event::Notifies => by_call(Deed::Signals(0), subject),
        Event::Created => by_call(Deed::Starts, 0),
        Event::Woken => {
            let awaited = actor::task_at(cs, subject).and_then(|woken| woken.wait.object.get(cs));
            steps::note_wake(cs, awaited.map_or(0, address));
        }
        Event::Waits => {
            let is_sleep = task.wait.reason.get(cs).is_none_or(|noun| noun.words.is_empty());
            let (end, deed, object) = match Thread::at(subject) {
                _ if is_sleep => (End::Sleeps, Deed::Sleeps, 0),
                Some(thread) => (End::Joins(thread.number), Deed::Joins, thread.number as usize),
                None if letter == NOTIFY.letter.into() => {
                    (End::Waits(subject), Deed::Listens, subject)
                }
                None => (End::Waits(subject), Deed::Waits, subject),
            };
            note(cs, true, task.wait.site.get(cs).place(), end);
            note_step(cs, task.wait.site.get(cs), deed, object);
        }
        Event::Suspended if is_own && LAST.get(cs) == subject => {
            TURNS.with(cs, |turns| turns.last_mut().map(|turn| turn.end = End::Suspended));
        }
        Event::Ended if is_own => {
            note(cs, true, None, End::Returns);
            note_step(cs, Site::UNKNOWN, Deed::Ends, 0);
            // Another task may get the same control block.
            LAST.set(cs, 0);
        }
        _ => {}
    }
}

/// The running task fails at a place, perhaps before it has come to any point in this turn.
pub(crate) fn note_failure(cs: &Critical, place: Option<Place>) {
    let task = scheduler::current(cs);
    let is_in_turn =
        TURNS.with(cs, |turns| turns.last().is_some_and(|it| it.actor == Who::Handler));
    if place.is_some() && !is_in_turn && task.is_applications() && task.state.get(cs).is_ready() {
        note(cs, true, place, End::GivesWay);
    }
}

/// What a story leads up to.
#[derive(Clone, Copy)]
pub(crate) enum Climax {
    /// The running code fails, perhaps at a place.
    Failure(Option<Place>),
    /// It comes to an access at this site, which races on the variable at this address.
    Race(Site, usize),
    /// Tasks are left that may never get on.
    Standstill,
}

impl Climax {
    fn place(self) -> Option<Place> {
        match self {
            Self::Failure(place) => place,
            Self::Race(site, _) => site.place(),
            Self::Standstill => None,
        }
    }

    /// The actor of the last turn, if that has brought it about.
    fn culprit(self, cs: &Critical) -> Option<Who> {
        let last = TURNS.with(cs, |turns| turns.last().copied())?;
        let has_stopped = !matches!(last.end, End::GivesWay | End::Interrupted(_));
        (!matches!(self, Self::Standstill) && !has_stopped).then_some(last.actor)
    }

    fn focus(self, cs: &Critical) -> Focus {
        if let Self::Race(_, variable) = self {
            return Focus::new(cs, Some(variable), None);
        }
        steps::settle(cs, TURNS.with(cs, |turns| turns.last().map(|it| it.number)));
        Focus::new(cs, None, self.culprit(cs))
    }
}

/// Sends the steps, if the runner is to draw them.
pub(crate) fn send_steps(cs: &Critical, climax: Climax) {
    if options::wants_steps(cs) {
        let variable = if let Climax::Race(_, variable) = climax { Some(variable) } else { None };
        let last = climax
            .culprit(cs)
            .filter(|_| climax.place().is_some())
            .map(|who| (who, climax.place()));
        page::send(&climax.focus(cs), last, variable, steps::PRINTED.get(cs));
    }
}

/// The site of the wait for a condition from which the running task has come back, if it has done little since.
pub(crate) fn last_wait(cs: &Critical) -> Option<Site> {
    let (who, steps) = (Climax::Failure(None).culprit(cs)?, steps::all(cs));
    let is_wait = |deed| matches!(deed, Deed::Listens | Deed::WakesSpuriously);
    let mut own = steps.iter().rev().filter(|it| it.who == who);
    own.by_ref().take(24).find(|it| is_wait(it.deed)).map(|it| it.site)
}

/// Tells the turns that matter.
pub(crate) fn tell(cs: &Critical, climax: Climax) {
    let (failure, focus) = (climax.place(), climax.focus(cs));
    let verb = if let Climax::Race(..) = climax { "gets to" } else { "fails at" };
    let count = TURNS.with(cs, |turns| turns.len());
    let turn = |index: usize| TURNS.with(cs, |turns| turns[index]);
    let was_held = |index: usize| {
        matches!(turn(index).end, End::Preempted | End::Interrupted(_) | End::WakesSpuriously)
    };
    let is_for_good = |index: usize| {
        let Turn { actor, end, .. } = turn(index);
        let is_left = |it| Who::Task(TaskId::of(it)) == actor && hang::is_left_waiting(cs, it);
        matches!(end, End::Waits(_) | End::Joins(_) | End::Suspended)
            && (index + 1..count).all(|later| turn(later).actor != actor)
            && task::all(cs).any(is_left)
    };
    let matters = |&index: &usize| {
        let is_involved = focus.is_empty() || focus.involves(turn(index).actor);
        let is_near_hold = was_held(index) || focus.is_empty() && index > 0 && was_held(index - 1);
        count <= FEW
            || focus.of_turn(turn(index).number).next().is_some()
            || is_involved && (is_near_hold || failure.is_some() && index + 3 >= count)
            || if failure.is_some() { index + 1 == count } else { is_for_good(index) }
    };

    let told: Vec<usize, TOLD> = (0..count).rev().filter(matters).take(TOLD).collect();
    if !told.is_empty() {
        say!("who ran, in order:");
    }
    for &index in told.iter().rev() {
        let Turn { number, actor, place, end } = turn(index);
        let done = focus.words(number);
        match failure
            .filter(|_| index + 1 == count && matches!(end, End::GivesWay | End::Interrupted(_)))
        {
            Some(place) => say!("  {number:>3}. {actor} {verb} {}{done}", At(place)),
            None => say!("  {number:>3}. {actor} {}{done}", deed(end, place)),
        }
    }
}

fn deed(end: End, place: Option<Place>) -> impl Display {
    from_fn(move |out| {
        match end {
            End::GivesWay => out.write_str("runs as far as"),
            End::Preempted => out.write_str("is preempted at"),
            End::Interrupted(instruction) => {
                out.write_str("is preempted")?;
                // In Rust, only the runner can tell the program's instructions from the library's.
                let call = from_fn(|out| match place {
                    Some(place @ Place::Source(_)) => At(place).fmt(out),
                    _ => Ok(()),
                });
                report::tell_runner(format_args!("own-line {instruction} {call}"));
                return Ok(());
            }
            End::Waits(object) => write!(out, "waits for {:#} at", Name(object)),
            End::Joins(number) => write!(out, "waits for thread {number} at"),
            End::WakesSpuriously => out.write_str("wakes with no signal, as POSIX allows, at"),
            End::Sleeps => out.write_str("sleeps at"),
            End::Suspended => out.write_str("is suspended at"),
            End::Returns => out.write_str("runs to its end"),
        }?;
        place.map_or(Ok(()), |place| write!(out, " {}", At(place)))
    })
}
