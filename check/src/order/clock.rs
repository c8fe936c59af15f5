//! Vector clocks, and epochs: their single entries.

use crate::arena::{Arena, Vec};

/// A time of one actor, which is known by its slot. That time moves on at each release.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Epoch(u32);

/// How many actors there can be at once.
pub(crate) const SLOTS: usize = 1 << (32 - TIME_BITS);
const TIME_BITS: u32 = 20;
/// A time that gets this far stays there. Races may then be missed, and none is made up.
const LAST_TIME: u32 = (1 << TIME_BITS) - 2;

impl Epoch {
    /// That of memory which nobody has touched.
    pub(crate) const NONE: Self = Self(0);
    /// No access has this one.
    pub(crate) const NEVER: Self = Self(u32::MAX);

    pub(crate) fn slot(self) -> usize {
        (self.0 >> TIME_BITS) as usize
    }

    pub(crate) fn time(self) -> u32 {
        self.0 % (1 << TIME_BITS)
    }
}

/// For each slot, the latest time of its actor that happens before something.
#[derive(Clone)]
pub(crate) struct Clock(Vec<u32>);

impl Default for Clock {
    fn default() -> Self {
        Self(Vec::new_in(Arena))
    }
}

impl Clock {
    pub(crate) fn epoch(&self, slot: usize) -> Epoch {
        Epoch((slot as u32) << TIME_BITS | self.time(slot))
    }

    pub(crate) fn time(&self, slot: usize) -> u32 {
        self.0.get(slot).copied().unwrap_or(0)
    }

    /// Whether `epoch` happens before this.
    pub(crate) fn has_seen(&self, epoch: Epoch) -> bool {
        // Slot 0 runs `eos_user_main`, which returns before anything else begins.
        epoch.slot() == 0 || epoch.time() <= self.time(epoch.slot())
    }

    /// Makes the slot's time the one after `time`.
    pub(crate) fn set_after(&mut self, slot: usize, time: u32) {
        self.grow(slot + 1);
        self.0[slot] = LAST_TIME.min(time + 1);
    }

    /// What happens before `other` now happens before this too.
    pub(crate) fn join(&mut self, other: &Self) {
        self.grow(other.0.len());
        self.0.iter_mut().zip(&other.0).for_each(|(own, &other)| *own = other.max(*own));
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    fn grow(&mut self, slots: usize) {
        self.0.resize(slots.max(self.0.len()), 0);
    }
}
