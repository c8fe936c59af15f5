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
use crate::memory;
use crate::order::actor;
use crate::search::strategy::mix;
use crate::state::State;

/// After how many steps alone a thread's marks are noted, and after how many they count as a loop.
const WATCHED_FROM: u32 = 3000;
const ENDLESS: u32 = 4000;
const ROUNDS: u8 = 2;
const MOST_MARKS: usize = 64;

/// What a thread can do at a site. With the site and the calls that have led there, that is a mark.
#[derive(Clone, Copy)]
pub(super) enum Deed {
    /// It comes to a point, perhaps for a known object.
    Point(Option<usize>),
    /// The same, with a guard. A wait for a condition has one of each.
    GuardedPoint(Option<usize>),
    Write,
    /// Its call takes a unit or a lock, or moves a message.
    Success,
}

/// The marks of the known loops.
static KNOWN: State<heapless::Vec<usize, MOST_MARKS>> = State::new(heapless::Vec::new());
/// How often each thread has come to each of those, for each object, since it last made another mark.
static VISITS: State<Map<[usize; 3], u8>> = State::new(Map::new_in(Arena));
/// What each thread has touched last. A call's own object is not known at its point, so this stands in.
static TOUCHED: [Guarded<usize>; MOST_THREADS] = [const { Guarded::new(0) }; _];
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
    if KNOWN.with(cs, |known| known.is_empty()) && ALONE.get(cs).1 < WATCHED_FROM {
        return false;
    }
    let (kind, object) = match deed {
        Deed::Point(object) => (0, Some(object)),
        Deed::GuardedPoint(object) => (1, Some(object)),
        Deed::Write => (2, None),
        Deed::Success => (3, None),
    };
    let mark = actor::with(cs, thread, |actor| {
        // A function's return address lies just above the base of its frame.
        let callers = actor.frames.iter().rev().take(16).map(|frame| memory::peek(frame.base + 4));
        callers.fold(mix(site.address() as u32) ^ kind, |mark, caller| mix(mark) ^ caller) as usize
    });
    if matches!(ALONE.get(cs), (one, WATCHED_FROM..) if one == thread) {
        WATCHED.with(cs, |marks| marks.insert(mark, ()));
    }
    if !KNOWN.with(cs, |known| known.contains(&mark)) {
        NEWS.update(cs, |news| news.wrapping_add(1));
        note_leaving(cs, thread);
        return false;
    }
    let Some(object) = object else { return false };
    let visit = [thread, mark, object.unwrap_or(TOUCHED[thread].get(cs))];
    let is_cut =
        VISITS.with(cs, |all| *all.entry(visit).and_modify(|it| *it += 1).or_insert(1)) > ROUNDS;
    if is_cut {
        plan::tell(cs, "cut", mark);
        plan::tell(cs, "spin", site.address());
    }
    is_cut
}

/// The running code touches the thing at this address.
pub(super) fn note_object(cs: &Critical, address: usize) {
    TOUCHED.get(actor::current(cs)).inspect(|last| last.set(cs, address));
}

/// Forgets one of a thread's visits, and returns its mark.
fn forget_visit(cs: &Critical, thread: usize) -> Option<usize> {
    VISITS.with(cs, |all| {
        let (&visit, _) = all.range([thread, 0, 0]..[thread + 1, 0, 0]).next()?;
        all.remove(&visit).map(|_| visit[1])
    })
}

/// A thread has left any loop that it was in.
pub(super) fn note_leaving(cs: &Critical, thread: usize) {
    while let Some(mark) = forget_visit(cs, thread) {
        plan::tell(cs, "left", mark);
    }
}

pub(super) fn note_block(cs: &Critical, thread: usize) {
    NEWS_AT_BLOCK[thread].set(cs, NEWS.get(cs));
}

/// A round in which the thread has slept is not in vain if others have got on meanwhile.
pub(super) fn note_resumption(cs: &Critical, thread: usize) {
    if NEWS_AT_BLOCK[thread].get(cs) != NEWS.get(cs) {
        while forget_visit(cs, thread).is_some() {}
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
