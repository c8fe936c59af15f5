//! Where tasks are held, and for how long.
//!
//! Each choice is a hash of the seed, the place in the program, and how often the task has been
//! there. It does not depend on the other choices, so leaving some out changes no others.
//!
//! The odds fall with each visit. A loop thus uses up few holds, and a line that runs only once,
//! after long work, has as good a chance as the first.

use eos_core::base::call::Site;
use eos_hal::{Critical, Guarded};

/// How often each task has been at each place, beside a hash of the two. A shared count would put one
/// of a crowd out of step, so that happens only once the table is nearly full.
static VISITS: [(Guarded<u32>, Guarded<u16>); 8192] =
    [const { (Guarded::new(0), Guarded::new(0)) }; _];

/// Counts a visit, and returns its number while that is small enough to matter.
#[inline(always)]
fn count_visit(cs: &Critical, key: u32) -> Option<u16> {
    let entry = |step: usize| &VISITS[(key as usize).wrapping_add(step) % VISITS.len()];
    let is_free_or_ours =
        |it: &&(Guarded<u32>, Guarded<u16>)| it.0.get(cs) == key || it.1.get(cs) == 0;
    let (owner, visits) = (0..8).map(entry).find(is_free_or_ours).unwrap_or(entry(0));
    let visit = visits.get(cs).checked_add(1)?;
    owner.set(cs, key);
    visits.set(cs, visit);
    Some(visit)
}

/// The class that is no hold, but ticks at random moments. Where the search cannot see the accesses,
/// chance has to land ticks between them.
pub(super) const SCATTERED: u32 = 1 << 31;

/// What a seed makes of a run.
#[derive(Clone, Copy)]
pub(super) struct Strategy {
    seed: u32,
    classes: u32,
}

/// How long one hold lasts.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    /// Its class, as one bit. A failing run is shrunk by leaving classes out.
    pub class: u32,
    /// For how many turns, at most, other tasks may make progress.
    pub turns: u32,
    /// For how many ticks it waits for timers, while nothing else happens.
    pub ticks: u32,
    /// When only held tasks are left, the lowest goes on first.
    pub rank: u32,
}

impl Strategy {
    pub(super) fn new(seed: u32, classes: u32) -> Self {
        Self { seed, classes }
    }

    /// Most runs are cut short by quick ticks. A few get far into a long program. The runner counts
    /// on these being less than ten times as far.
    pub(super) fn points_a_tick(self) -> u32 {
        if self.seed % 16 == 15 { 2048 } else { 256 }
    }

    /// The odds against a hold at a first visit: from 2 to 64.
    fn odds(self) -> u32 {
        2 << [0, 1, 2, 1, 3, 0, 4, 2, 5][self.seed as usize % 9]
    }

    /// Whether all tasks choose alike, so that a crowd which runs the same code is held as one.
    fn is_in_step(self) -> bool {
        self.seed.is_multiple_of(2)
    }

    /// Whether the odds fall only slowly, for faults that need a late round of a loop.
    fn favours_loops(self) -> bool {
        self.seed.is_multiple_of(5)
    }

    /// Whether the run is for faults that show only when a whole crowd is held. The task that creates
    /// the crowd is then left alone, so that all of it comes to be there.
    pub(super) fn is_for_crowds(self) -> bool {
        self.seed.is_multiple_of(4)
    }

    /// The odds against a hold at a task's `visit` to a place.
    #[inline(always)]
    fn odds_at(self, visit: u32) -> u32 {
        if self.is_for_crowds() {
            // A crowd must all be held at one point, and at none before. That may be in a function
            // that it calls more than once, so the first visits count alike.
            return 6 * visit.saturating_sub(2).max(1);
        }
        self.odds() * if self.favours_loops() { visit.isqrt() } else { visit }
    }

    /// Counts a visit, and says whether the task is to be held.
    #[inline(always)]
    pub(super) fn choose(self, cs: &Critical, task: usize, site: Site) -> Option<Patience> {
        let (place, task) = (mix(site.address() as u32), mix(task as u32));
        let visit = count_visit(cs, place ^ task >> 1)?;

        let chooser = if self.is_in_step() { 0 } else { task };
        let choice = mix(place.wrapping_add(chooser) ^ mix(self.seed).wrapping_add(visit.into()));
        let odds = self.odds_at(visit.into());
        let dice = mix(choice);
        let patience = Patience {
            class: 1 << (mix(!dice) % 31),
            turns: 4 << (dice >> 5 & 7),
            ticks: (dice >> 8 & 1) << ((dice >> 9 & 0xFF) % 10),
            rank: mix(dice),
        };
        (choice.is_multiple_of(odds) && patience.class & self.classes != 0).then_some(patience)
    }

    /// Says whether the task that ends the run is to be held. Most seeds say so, since a program
    /// that does not wait for its threads would otherwise show nothing of them.
    pub(super) fn choose_last(self) -> Option<Patience> {
        let dice = mix(self.seed);
        let patience = Patience { class: 1, turns: 4 << (dice & 3), ticks: 0, rank: u32::MAX };
        (dice >> 2 & 7 != 0 && patience.class & self.classes != 0).then_some(patience)
    }
}

/// Spreads each bit over the whole word.
#[inline(always)]
pub(super) fn mix(word: u32) -> u32 {
    let word = (0..2).fold(word, |word, _| (word ^ word >> 16).wrapping_mul(0x045D_9F3B));
    word ^ word >> 16
}
