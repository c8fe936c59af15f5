//! What a run has put to the test, and the last line that it has printed.

use core::fmt::from_fn;

use eos_hal::{Critical, Guarded};
use eos_system::report;

use super::strategy::mix;
use super::time;
use crate::order::actor;
use crate::state::State;

/// How many tasks have been started, and how many of them live.
static STARTED: Guarded<u32> = Guarded::new(0);
static LIVE: Guarded<u32> = Guarded::new(0);
/// The work until the second was.
static SET_UP: Guarded<u32> = Guarded::new(0);
/// How many points have been passed while several tasks lived.
static POINTS: Guarded<u32> = Guarded::new(0);
static SIDE_BY_SIDE: Guarded<bool> = Guarded::new(false);
/// Whether any thread but main's has done something, and whether any did while others could have.
static HAS_ANOTHER_RUN: Guarded<bool> = Guarded::new(false);
/// The beginning of the last line of output that is not empty, a hash of the rest, and whether it has ended.
static LAST_LINE: State<(heapless::Vec<u8, 120>, u32, bool)> =
    State::new((heapless::Vec::new(), 0, false));

/// The slot of the first task, which in a program with `main` runs that.
const MAIN: usize = 2;

pub(super) fn note_start(cs: &Critical) {
    STARTED.update(cs, |count| count.saturating_add(1));
    LIVE.update(cs, |count| count + 1);
    if STARTED.get(cs) <= 2 {
        SET_UP.set(cs, time::work(cs));
    }
}

pub(crate) fn note_end(cs: &Critical, task: usize) {
    if actor::slot_of(cs, task).is_some_and(|slot| slot != MAIN) {
        HAS_ANOTHER_RUN.set(cs, true);
    }
    LIVE.update(cs, |count| count.saturating_sub(1));
}

pub(super) fn note_point(cs: &Critical) {
    POINTS.update(cs, |points| points.saturating_add((LIVE.get(cs) > 1).into()));
}

/// The running task does something. It is `deed` enough unless it only reads, or starts or joins a thread.
#[inline(always)]
pub(crate) fn note_step(cs: &Critical, is_deed: bool) {
    if LIVE.get(cs) > 1 && !(SIDE_BY_SIDE.get(cs) && HAS_ANOTHER_RUN.get(cs)) {
        let is_main = actor::of_task(cs) == MAIN;
        HAS_ANOTHER_RUN.update(cs, |has| has || !is_main);
        SIDE_BY_SIDE.update(cs, |were| were || LIVE.get(cs) > 2 || is_main && is_deed);
    }
}

pub(crate) fn note_text(cs: &Critical, text: &[u8]) {
    LAST_LINE.with(cs, |(line, rest, has_ended)| {
        for &byte in text {
            let is_end = matches!(byte, b'\n' | b'\r');
            if core::mem::replace(has_ended, is_end) && !is_end {
                (*line, *rest) = Default::default();
            }
            if !is_end && line.push(byte).is_err() {
                *rest = mix(!*rest ^ u32::from(byte));
            }
        }
    });
}

pub(super) fn tell(cs: &Critical) {
    let (work, ticks, tasks) = (time::work(cs), time::ticks(cs), STARTED.get(cs));
    let side_by_side = u8::from(SIDE_BY_SIDE.get(cs) && HAS_ANOTHER_RUN.get(cs));
    let (set_up, points) = (SET_UP.get(cs), POINTS.get(cs));
    report::tell_runner(format_args!(
        "ran {work} {set_up} {ticks} {tasks} {side_by_side} {points}"
    ));
    LAST_LINE.with(cs, |(line, rest, _)| {
        let words =
            line.chunks(4).map(|it| it.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte)));
        let words = from_fn(|out| words.clone().try_for_each(|word| write!(out, " {word}")));
        report::tell_runner(format_args!("last-line {rest}{words}"));
    });
}
