//! How long a call may wait, and its error when it gives up.

use core::fmt;
use core::num::NonZero;

/// How long a call may wait. As in the course, a negative number is not at all, and zero is for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timeout(i64);

impl Timeout {
    /// Not at all. This is the only kind that is safe to use in a handler.
    pub const NO_WAIT: Self = Self(-1);
    /// As long as it takes.
    pub const FOREVER: Self = Self(0);

    /// Called during tick t, until tick t + `ticks` at most. Zero ticks are no wait.
    pub fn ticks(ticks: u32) -> Self {
        if ticks == 0 { Self::NO_WAIT } else { Self(ticks.into()) }
    }

    /// A timeout as a C program gives it.
    pub fn from_c(number: i32) -> Self {
        Self(number.into())
    }

    /// The most ticks to wait, `None` for ever, or an error for not at all.
    pub fn limit(self) -> Result<Option<NonZero<u32>>, TimedOut> {
        if self.0 < 0 { Err(TimedOut) } else { Ok(NonZero::new(self.0 as u32)) }
    }
}

/// The error of a call that gave up waiting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimedOut;

impl fmt::Display for TimedOut {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("timed out")
    }
}

impl core::error::Error for TimedOut {}
