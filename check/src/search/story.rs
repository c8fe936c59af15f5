//! The story of a run: who had the CPU, in order, and how far each came.

use core::fmt::{Display, from_fn};

use eos_core::base::call::{Place, Site};
use eos_core::base::misuse::address;
use eos_core::base::trace::Event;
use eos_core::scheduling::{scheduler, task};
use eos_hal::{Critical, Guarded, fault, interrupt, memory};
use eos_system::report::{self, At, TaskId, say};
use eos_system::thread::Thread;
use heapless::Vec;

use super::hang;
use crate::memory::Name;
use crate::order::actor::Who;
use crate::state::State;

/// The most turns that are told.
const TOLD: usize = 14;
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
    note(cs, false, site.place(), End::GivesWay);
}

/// The running task gives way at its last point. One that has not moved since it last did has had no turn.
pub(super) fn note_preempted(cs: &Critical) {
    if LAST.get(cs) == address(scheduler::current(cs)) {
        TURNS.with(cs, |turns| turns.last_mut().map(|turn| turn.end = End::Preempted));
    }
}

/// The running task's wait at `site` ends with no signal.
pub(super) fn note_spurious_wake(cs: &Critical, site: Site) {
    note(cs, false, site.place(), End::WakesSpuriously);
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

/// The kernel has recorded an event, of which `subject` is the first operand.
pub(crate) fn note_event(cs: &Critical, event: Event, subject: usize) {
    let task = scheduler::current(cs);
    let is_own = subject == address(task);
    match event {
        Event::Waits => {
            let is_sleep = task.wait.reason.get(cs).is_none_or(|noun| noun.words.is_empty());
            let end = match Thread::at(subject) {
                _ if is_sleep => End::Sleeps,
                Some(thread) => End::Joins(thread.number),
                None => End::Waits(subject),
            };
            note(cs, true, task.wait.site.get(cs).place(), end);
        }
        Event::Suspended if is_own && LAST.get(cs) == subject => {
            TURNS.with(cs, |turns| turns.last_mut().map(|turn| turn.end = End::Suspended));
        }
        Event::Ended if is_own => {
            note(cs, true, None, End::Returns);
            // Another task may get the same control block.
            LAST.set(cs, 0);
        }
        _ => {}
    }
}

/// Tells the turns that matter. The last may have come to a `failure`, for which there is a `verb`.
pub(crate) fn tell(cs: &Critical, failure: Option<Place>, verb: &str) {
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
        let is_recent = failure.is_some() && index + 3 >= count;
        let is_near_hold = was_held(index) || index > 0 && was_held(index - 1);
        count <= TOLD || is_recent || is_near_hold || failure.is_none() && is_for_good(index)
    };

    let told: Vec<usize, TOLD> = (0..count).rev().filter(matters).take(TOLD).collect();
    if !told.is_empty() {
        say!("who ran, in order:");
    }
    let mut next = 1;
    for &index in told.iter().rev() {
        let Turn { number, actor, place, end } = turn(index);
        if number > next {
            say!("       ...");
        }
        next = number + 1;
        match failure
            .filter(|_| index + 1 == count && matches!(end, End::GivesWay | End::Interrupted(_)))
        {
            Some(place) => say!("  {number:>3}. {actor} {verb} {}", At(place)),
            None => say!("  {number:>3}. {actor} {}", deed(end, place)),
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
            End::Waits(object) => write!(out, "waits for {} at", Name(object)),
            End::Joins(number) => write!(out, "waits for thread {number} at"),
            End::WakesSpuriously => out.write_str("wakes with no signal, as POSIX allows, at"),
            End::Sleeps => out.write_str("sleeps at"),
            End::Suspended => out.write_str("is suspended at"),
            End::Returns => out.write_str("runs to its end"),
        }?;
        place.map_or(Ok(()), |place| write!(out, " {}", At(place)))
    })
}
