//! How urgent a task is.

/// How urgent a task is, from 0 (most) to 63 (least). A smaller one compares as less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Priority(u8);

impl Priority {
    /// The most urgent: 0.
    pub const HIGHEST: Self = Self(0);
    /// The least urgent: 63.
    pub const LOWEST: Self = Self(63);
    pub(crate) const IDLE: Self = Self(64);

    /// The priority with this number.
    ///
    /// # Panics
    /// If it is above 63. In a constant, that is a compile error.
    #[track_caller]
    pub const fn new(number: u8) -> Self {
        assert!(number <= Self::LOWEST.0, "invalid priority: it must be from 0 to 63");
        Self(number)
    }

    /// Its number.
    #[inline(always)]
    pub const fn get(self) -> u8 {
        self.0
    }
}
