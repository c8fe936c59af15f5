//! Sets of threads, which are numbered from 0.

use core::ops::{BitAnd, BitOr, Sub};

/// How many threads there can be at once.
pub const MOST_THREADS: usize = u128::BITS as usize;

/// A set of threads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Threads(u128);

impl Threads {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// The set of this one.
    pub fn of(thread: usize) -> Self {
        Self(1 << thread)
    }

    /// Whether it has none.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether it has this one.
    pub fn has(self, thread: usize) -> bool {
        !(self & Self::of(thread)).is_empty()
    }

    /// Its lowest.
    pub fn first(self) -> Option<usize> {
        (!self.is_empty()).then(|| self.0.trailing_zeros() as usize)
    }

    /// This thread, if it has that, and otherwise its lowest.
    pub fn pick(self, preferred: usize) -> Option<usize> {
        if self.has(preferred) { Some(preferred) } else { self.first() }
    }

    /// Its threads, from the lowest.
    pub fn iter(mut self) -> impl Iterator<Item = usize> {
        core::iter::from_fn(move || self.first().inspect(|_| self.0 &= self.0 - 1))
    }
}

impl FromIterator<usize> for Threads {
    fn from_iter<I: IntoIterator<Item = usize>>(threads: I) -> Self {
        threads.into_iter().fold(Self::NONE, |set, thread| set | Self::of(thread))
    }
}

impl BitOr for Threads {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Threads {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Threads {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
