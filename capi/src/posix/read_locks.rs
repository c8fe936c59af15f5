//! The read locks that one thread holds. A lock itself only counts its readers.

use eos_hal::{Critical, Guarded};

/// The first few are known by their addresses. Any more are only counted, and might be any lock.
pub struct ReadLocks {
    known: [Guarded<usize>; 8],
    others: Guarded<u32>,
}

const FREE: usize = 0;

impl ReadLocks {
    pub const fn new() -> Self {
        Self { known: [const { Guarded::new(FREE) }; _], others: Guarded::new(0) }
    }

    pub fn add(&self, cs: &Critical, lock: usize) {
        match self.place_of(cs, FREE) {
            Some(place) => place.set(cs, lock),
            None => self.others.update(cs, |others| others.saturating_add(1)),
        }
    }

    /// Returns false if the thread cannot have held it.
    pub fn remove(&self, cs: &Critical, lock: usize) -> bool {
        let place = self.place_of(cs, lock).inspect(|place| place.set(cs, FREE));
        place.is_some() || self.others.decrement_unless_zero(cs)
    }

    pub fn surely_has(&self, cs: &Critical, lock: usize) -> bool {
        self.place_of(cs, lock).is_some()
    }

    pub fn may_have(&self, cs: &Critical, lock: usize) -> bool {
        self.surely_has(cs, lock) || self.others.get(cs) > 0
    }

    fn place_of(&self, cs: &Critical, lock: usize) -> Option<&Guarded<usize>> {
        self.known.iter().find(|place| place.get(cs) == lock)
    }
}
