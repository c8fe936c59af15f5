//! How long a call may wait, and its error when it gives up.

use core::fmt;
use core::num::NonZero;

/// How long a call may wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timeout {
    /// Not at all. This is the only kind that is safe to use in a handler.
    NoWait,
    /// Called during tick t, until tick t + n at most. `Ticks(0)` is `NoWait`.
    Ticks(u32),
    /// As long as it takes.
    Forever,
}

/// A [`Timeout`] in any form. The fast paths take this, so that C's is looked at only if it is needed.
pub trait Limit: Copy {
    /// The most ticks to wait, `None` for ever, or an error for not at all.
    fn ticks(self) -> Result<Option<NonZero<u32>>, TimedOut>;
}

impl Limit for Timeout {
    #[inline(always)]
    fn ticks(self) -> Result<Option<NonZero<u32>>, TimedOut> {
        match self {
            Self::NoWait | Self::Ticks(0) => Err(TimedOut),
            Self::Ticks(ticks) => Ok(NonZero::new(ticks)),
            Self::Forever => Ok(None),
        }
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
