//! What a run has put to the test, and what it has printed as its result.

use eos_hal::{Critical, Guarded};
use eos_system::report;

use super::strategy::mix;
use super::time;
use crate::order::actor;

/// How many tasks have been started, and how many of them live.
static STARTED: Guarded<u32> = Guarded::new(0);
static LIVE: Guarded<u32> = Guarded::new(0);
/// The work until the second was.
static SET_UP: Guarded<u32> = Guarded::new(0);
static SIDE_BY_SIDE: Guarded<bool> = Guarded::new(false);
/// Whether any thread but main's has done something, and whether any did while others could have.
static HAS_ANOTHER_RUN: Guarded<bool> = Guarded::new(false);
/// A hash of what was printed once only one task was left, of several.
static RESULT: Guarded<u32> = Guarded::new(0);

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
    if STARTED.get(cs) > 1 && LIVE.get(cs) == 1 {
        RESULT.update(cs, |hash| text.iter().fold(hash, |hash, &it| mix(!hash ^ u32::from(it))));
    }
}

pub(super) fn tell(cs: &Critical) {
    let (work, ticks, tasks) = (time::work(cs), time::ticks(cs), STARTED.get(cs));
    let side_by_side = u8::from(SIDE_BY_SIDE.get(cs) && HAS_ANOTHER_RUN.get(cs));
    let (set_up, result) = (SET_UP.get(cs), RESULT.get(cs));
    report::tell_runner(format_args!(
        "ran {work} {set_up} {ticks} {tasks} {side_by_side} {result}"
    ));
}
