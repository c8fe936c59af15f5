//! A seed's choices: the dice for each, and which are made at all.
//!
//! Each choice falls into one of 31 classes. A failing run is shrunk by leaving classes out.

use eos_core::base::call::Site;
use eos_hal::{Critical, Guarded};

use super::strategy::mix;
use crate::arena::{Arena, Map};
use crate::order::actor;
use crate::state::State;

/// The class that is no choice at a point, but ticks at random moments. Where the search cannot see the
/// accesses, chance has to land ticks between them.
pub(super) const SCATTERED: u32 = 1 << 31;

pub(super) static SEED: Guarded<u32> = Guarded::new(0);
/// A bit for each class that may be made, and for each that has been.
pub(super) static ALLOWED: Guarded<u32> = Guarded::new(0);
pub(super) static MADE: Guarded<u32> = Guarded::new(0);
/// How often each slot has been asked at each site, and the number of its actor then.
static VISITS: State<Map<(usize, usize), (u32, u32)>> = State::new(Map::new_in(Arena));

/// Counts a question that the running task is asked at `site`. Returns that count, and the dice for it.
pub(super) fn roll(cs: &Critical, site: Site) -> (u32, u32) {
    let slot = actor::of_task(cs);
    let number = actor::with(cs, slot, |actor| actor.number);
    let visit = VISITS.with(cs, |visits| {
        let (asked, count) = visits.entry((slot, site.address())).or_default();
        *count = if core::mem::replace(asked, number) == number { *count + 1 } else { 1 };
        *count
    });
    (visit, dice(cs, [site.address() as u32, number, visit]))
}

/// Random bits that depend on the seed and on `subject` alone.
pub(super) fn dice<const N: usize>(cs: &Critical, subject: [u32; N]) -> u32 {
    subject.into_iter().fold(mix(!SEED.get(cs)), |dice, word| mix(dice.wrapping_add(word)))
}

/// Whether the choice that has these dice is to be made. If so, it counts as made.
pub(super) fn make(cs: &Critical, dice: u32) -> bool {
    let class = ALLOWED.get(cs) & 1 << (mix(!dice) % 31);
    MADE.update(cs, |made| made | class);
    class != 0
}
