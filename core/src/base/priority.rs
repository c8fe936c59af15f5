//! How urgent a task is.

use core::fmt;

/// How urgent a task is, from 0 (most) to 63 (least). A smaller one compares as less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Priority(u8);

impl Priority {
    /// The most urgent: 0.
    pub const HIGHEST: Self = Self(0);
    /// The least urgent: 63.
    pub const LOWEST: Self = Self(63);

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
    pub const fn get(self) -> u8 {
        self.0
    }
}

/// Below every task of the application. Like what follows, it is no part of the public type.
pub const IDLE: Priority = Priority(64);
/// How many priorities there are, the idle task's included.
pub const COUNT: usize = 65;

/// A priority's number, which the compiler knows to be below [`COUNT`].
pub fn index(priority: Priority) -> usize {
    // SAFETY: every constructor checks the range.
    unsafe { core::hint::assert_unchecked(usize::from(priority.0) < COUNT) };
    priority.0.into()
}

impl fmt::Display for Priority {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
