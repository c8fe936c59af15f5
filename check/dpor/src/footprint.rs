//! What a step does to shared things, and so which steps are *dependent*: their order may matter.

use core::ops::Range;

/// How a step uses a thing.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum Usage {
    /// In any way. It commutes with nothing.
    Write,
    /// It only looks, and so commutes with other reads.
    Read,
    /// It adds to a count without looking, as a post does, and so commutes with other such steps.
    Add,
}

/// One use of one thing.
#[derive(Clone, Copy)]
pub struct Touch {
    start: usize,
    end: usize,
    usage: Usage,
    offer: u8,
}

impl Touch {
    /// A use of the thing at these addresses. Its `offer` is what it had for a [`Guard`] just before.
    pub fn new(Range { start, end }: Range<usize>, usage: Usage, offer: u8) -> Self {
        Self { start, end, usage, offer }
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.start < other.end && other.start < self.end
    }

    fn conflicts_with(&self, other: &Self) -> bool {
        self.overlaps(other) && (self.usage != other.usage || self.usage == Usage::Write)
    }
}

/// What a step waits for. It is enabled only while the thing at `address` offers `need` or more.
/// A free mutex might offer 1, and a held one 0.
#[derive(Clone, Copy)]
pub struct Guard {
    /// Where the thing begins.
    pub address: usize,
    /// What the step needs of it.
    pub need: u8,
}

/// Whether a guarded step could have come in the place of an earlier one.
#[derive(PartialEq)]
pub(crate) enum Swap {
    Possible,
    Impossible,
    /// That depends on the steps which commute with the earlier one.
    Perhaps,
}

/// All that one step touches. All zeros are an empty one.
#[derive(Clone, Copy)]
pub struct Footprint {
    touches: [Touch; 4],
    count: usize,
    is_total: bool,
    /// Whether the step would touch other things, or in other ways, if it found other values.
    pub may_vary: bool,
}

impl Footprint {
    /// That of a step which touches nothing.
    pub const EMPTY: Self = Self {
        touches: [Touch { start: 0, end: 0, usage: Usage::Write, offer: 0 }; _],
        count: 0,
        is_total: false,
        may_vary: false,
    };

    /// Whether the step has touched nothing.
    pub fn is_empty(&self) -> bool {
        self.count == 0 && !self.is_total
    }

    /// Whether it has touched the thing at this address.
    pub fn has(&self, address: usize) -> bool {
        self.at(address).is_some()
    }

    /// Adds a touch. If there is no room, the step counts as touching everything.
    pub fn add(&mut self, new: Touch) {
        let is_same = |old: &&mut Touch| (old.start, old.end) == (new.start, new.end);
        if let Some(old) = self.touches[..self.count].iter_mut().find(is_same) {
            old.usage = if old.usage == new.usage { old.usage } else { Usage::Write };
        } else if let Some(free) = self.touches.get_mut(self.count) {
            (*free, self.count) = (new, self.count + 1);
        } else {
            self.add_everything();
        }
    }

    /// Makes the step dependent on every other.
    pub fn add_everything(&mut self) {
        self.is_total = true;
    }

    pub(crate) fn add_all(&mut self, other: &Self) {
        other.touches().for_each(|&touch| self.add(touch));
        self.is_total |= other.is_total;
        self.may_vary |= other.may_vary;
    }

    fn touches(&self) -> impl Iterator<Item = &Touch> {
        self.touches[..self.count].iter()
    }

    fn at(&self, address: usize) -> Option<&Touch> {
        self.touches().find(|touch| (touch.start..touch.end).contains(&address))
    }

    pub(crate) fn conflicts_with(&self, other: &Self) -> bool {
        self.is_total
            || other.is_total
            || self.touches().any(|own| other.touches().any(|it| own.conflicts_with(it)))
    }

    /// Whether any step that conflicts with `other` also conflicts with this.
    pub(crate) fn covers(&self, other: &Self) -> bool {
        let covers = |own: &Touch, it: &Touch| {
            own.usage == Usage::Write && own.start <= it.start && it.end <= own.end
        };
        self.is_total
            || !other.is_total
                && other.touches().all(|it| self.touches().any(|own| covers(own, it)))
    }

    /// Whether a step with this `guard` could have come in the place of this one.
    pub(crate) fn swap_with(&self, guard: Guard) -> Swap {
        match self.at(guard.address) {
            Some(touch) if touch.offer >= guard.need => Swap::Possible,
            Some(Touch { usage: Usage::Add, .. }) | None => Swap::Perhaps,
            Some(_) => Swap::Impossible,
        }
    }
}
