//! Spin loops, which have no end of orders.
//!
//! A walk prefers the thread that took the last step, so one that spins soon takes thousands of steps alone.
//! What it does meanwhile, its *marks*, make up a loop, and the runner starts the search again with that
//! knowledge. From then on a thread is *cut* once it has gone round twice with no other mark: it takes no more
//! steps. The orders in which it comes round later, and finds what it waits for, are tried anyway.
//!
//! A long loop that would have ended by itself looks the same. So the runner claims no proof unless each
//! loop that was cut has, in some run, been left.

use eos_core::base::call::Site;
use eos_dpor::MOST_THREADS;
use eos_hal::{Critical, Guarded};

use super::plan;
use crate::arena::{Arena, Map};
use crate::state::State;

/// After how many steps alone a thread's marks are noted, and after how many they count as a loop.
const WATCHED_FROM: u32 = 3000;
const ENDLESS: u32 = 4000;
const ROUNDS: u8 = 2;
const MOST_MARKS: usize = 64;

/// What a thread can do at a site. With the site, that is a mark.
#[derive(Clone, Copy)]
pub(super) enum Deed {
    /// It comes to a point.
    Point,
    /// The same, with a guard. A wait for a condition has one of each.
    GuardedPoint,
    Write,
    /// Its call takes a unit or a lock, or moves a message.
    Success,
}

/// The marks of the known loops.
static KNOWN: State<heapless::Vec<usize, MOST_MARKS>> = State::new(heapless::Vec::new());
/// For each thread, how often it has come to each of those since it last made another mark.
static VISITS: State<[[u8; MOST_MARKS]; MOST_THREADS]> = State::new([[0; _]; _]);
/// How many other marks have been made, and how many had been when each thread last blocked.
static NEWS: Guarded<u32> = Guarded::new(0);
static NEWS_AT_BLOCK: [Guarded<u32>; MOST_THREADS] = [const { Guarded::new(0) }; _];

/// The thread that took the last step, and how many it has taken in a row.
static ALONE: Guarded<(usize, u32)> = Guarded::new((0, 0));
static WATCHED: State<Map<usize, ()>> = State::new(Map::new_in(Arena));

/// Takes a mark of a known loop.
pub(crate) fn add(cs: &Critical, mark: usize) {
    _ = KNOWN.with(cs, |known| known.push(mark));
}

/// A thread makes a mark. Returns whether it is to be cut.
pub(super) fn note(cs: &Critical, thread: usize, site: Site, deed: Deed) -> bool {
    let mark = site.address().wrapping_mul(4) + deed as usize;
    if matches!(ALONE.get(cs), (one, WATCHED_FROM..) if one == thread) {
        WATCHED.with(cs, |marks| marks.insert(mark, ()));
    }
    let Some(index) = KNOWN.with(cs, |known| known.iter().position(|&it| it == mark)) else {
        NEWS.update(cs, |news| news.wrapping_add(1));
        note_leaving(cs, thread);
        return false;
    };
    let is_cut = matches!(deed, Deed::Point | Deed::GuardedPoint)
        && VISITS.with(cs, |visits| {
            visits[thread][index] = visits[thread][index].saturating_add(1);
            visits[thread][index] > ROUNDS
        });
    if is_cut {
        plan::tell(cs, "cut", mark);
    }
    is_cut
}

/// A thread has left any loop that it was in.
pub(super) fn note_leaving(cs: &Critical, thread: usize) {
    for index in 0..KNOWN.with(cs, |known| known.len()) {
        if VISITS.with(cs, |visits| core::mem::take(&mut visits[thread][index])) > 0 {
            plan::tell(cs, "left", KNOWN.with(cs, |known| known[index]));
        }
    }
}

pub(super) fn note_block(cs: &Critical, thread: usize) {
    NEWS_AT_BLOCK[thread].set(cs, NEWS.get(cs));
}

/// A round in which the thread has slept is not in vain if others have got on meanwhile.
pub(super) fn note_resumption(cs: &Critical, thread: usize) {
    if NEWS_AT_BLOCK[thread].get(cs) != NEWS.get(cs) {
        VISITS.with(cs, |visits| visits[thread].fill(0));
    }
}

/// The thread that took the last step, and how many it has taken in a row.
pub(super) fn streak(cs: &Critical) -> (usize, u32) {
    ALONE.get(cs)
}

/// A thread takes a step. Returns whether that shows a new loop, of which the runner has then been told.
pub(super) fn note_step(cs: &Critical, thread: usize) -> bool {
    let (last, steps) = ALONE.get(cs);
    ALONE.set(cs, (thread, if last == thread { steps + 1 } else { 1 }));
    if steps + 1 == WATCHED_FROM {
        WATCHED.with(cs, Map::clear);
    }
    let is_endless = ALONE.get(cs).1 == ENDLESS;
    while is_endless && let Some((mark, ())) = WATCHED.with(cs, Map::pop_first) {
        plan::tell(cs, "loop", mark);
    }
    is_endless
}
