//! Strategies: where a run delays a task.
//!
//! Their dice are hashes of the seed and the point, and not a stream. So when a run is shrunk by leaving
//! some choices out, the others stay as they were.

use crate::arena::{Arena, Box, Vec};

/// Where a task stands, while something else could run.
pub(super) struct Point {
    /// Its place in the program.
    pub site: usize,
    /// How often the task has been there, this time included.
    pub visit: u32,
    /// Whether it is an access, and no call.
    pub is_access: bool,
    /// Random bits of its own.
    pub dice: u32,
}

/// The choice to let others go first.
#[derive(Clone, Copy)]
pub(super) struct Delay {
    /// How many turns they get, if they do not all come to wait before.
    pub turns: u32,
    /// How many times the clock then moves on to the next timer.
    pub timers: u32,
}

impl Delay {
    pub(super) const MOST_TURNS: u32 = 512;

    /// One that lets the others go a long way.
    fn long(dice: u32, timers: u32) -> Self {
        Self { turns: Self::MOST_TURNS >> (dice % 8), timers }
    }
}

pub(super) trait Strategy {
    /// Chooses whether the running task is delayed here.
    fn delay(&mut self, point: &Point) -> Option<Delay>;

    /// Whether new tasks get random places in the order of running, and not the first.
    fn shuffles(&self) -> bool {
        false
    }
}

/// The strategy of a seed. They take turns.
pub(super) fn of_seed(seed: u32) -> Box<dyn Strategy> {
    let (round, dice) = (seed / 8, mix(seed));
    let leave = |nth: u32, all| {
        Box::new_in(LeaveBehind { nth: nth as usize, all, places: Vec::new_in(Arena) }, Arena)
    };
    match seed % 8 {
        // The first seed is the plain run, by which the runner measures the program.
        1 if round == 0 => Box::new_in(RandomWalk { odds: u32::MAX }, Arena),
        2 | 6 => Box::new_in(AtRace, Arena),
        3 => Box::new_in(RandomWalk { odds: 1 + round % 4 }, Arena),
        4 => leave(2 * round % 48, false),
        5 => Box::new_in(Pct { points: 8 << (dice % 7), depth: 1 + round % 4 }, Arena),
        7 => leave((2 * round + 1) % 48, false),
        0 => leave((2 * round).wrapping_sub(2) % 48, true),
        _ => leave((2 * round - 1) % 48, true),
    }
}

/// Switches at random, for faults that need many switches at no special place.
struct RandomWalk {
    /// Against a switch at each point.
    odds: u32,
}

impl Strategy for RandomWalk {
    fn delay(&mut self, point: &Point) -> Option<Delay> {
        let turns = if self.odds == 1 { 0 } else { mix(point.dice) % 3 };
        point.dice.is_multiple_of(self.odds).then_some(Delay { turns, timers: 0 })
    }
}

/// Probabilistic concurrency testing, by Burckhardt and others (2010): tasks run in a random order of
/// precedence, and at a few random points the running one drops to the end of it.
struct Pct {
    /// A guess at how many points the run has.
    points: u32,
    /// How many such drops it is to have.
    depth: u32,
}

impl Strategy for Pct {
    fn delay(&mut self, point: &Point) -> Option<Delay> {
        (point.dice % self.points < self.depth).then(|| Delay::long(mix(point.dice), 0))
    }

    fn shuffles(&self) -> bool {
        true
    }
}

/// Leaves one task behind at one place, even while the others sleep. Or it leaves all that come there, for
/// faults that need a crowd. Seed by seed, it goes through the places in order.
struct LeaveBehind {
    nth: usize,
    all: bool,
    /// The places so far. A first and a second visit count apart.
    places: Vec<(usize, u32)>,
}

impl Strategy for LeaveBehind {
    fn delay(&mut self, point: &Point) -> Option<Delay> {
        let place = (point.site, point.visit);
        let is_new = self.places.len() <= self.nth && place.1 <= 2 && !self.places.contains(&place);
        if is_new {
            self.places.push(place);
        }
        let is_chosen = self.places.get(self.nth) == Some(&place) && (is_new || self.all);
        is_chosen.then_some(Delay { turns: 256, timers: if self.all { 0 } else { 16 } })
    }
}

/// Stops tasks before accesses that may race, so that the rival comes first: RaceFuzzer, by Sen (2008).
/// The odds fall with each visit, so a loop uses up few delays. Calls get a smaller share.
struct AtRace;

impl Strategy for AtRace {
    fn delay(&mut self, point: &Point) -> Option<Delay> {
        let (odds, dice) = (if point.is_access { 3 } else { 8 }, mix(point.dice));
        let timers = (dice >> 8 & 1) << (dice >> 9 & 3);
        point.dice.is_multiple_of(odds * point.visit).then(|| Delay::long(dice, timers))
    }
}

/// Spreads each bit over the whole word.
pub(crate) fn mix(word: u32) -> u32 {
    let word = (0..2).fold(word, |word, _| (word ^ word >> 16).wrapping_mul(0x045D_9F3B));
    word ^ word >> 16
}
