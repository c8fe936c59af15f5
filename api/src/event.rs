use core::fmt;

use crate::{Match, TimedOut, Timeout, announce, critical, waited};
use eos_core::base::call::Call;
use eos_core::sync;

/// Thirty-two flags that tasks can wait for. Waiters are served most urgent first.
///
/// To *wait* for flags leaves them set; to *take* them clears them in the same step. Both return the
/// flags of the mask that were set. An empty mask is reported as invalid.
///
/// A task waits for one object at a time. To wait for several queues or semaphores, give each a flag,
/// as the example `two_queues` does.
///
/// ```no_run
/// # use eos::*;
/// const DOOR: u32 = 1 << 0;
/// const WINDOW: u32 = 1 << 1;
/// static OPENED: Event = Event::new();
///
/// OPENED.set(DOOR);
/// assert_eq!(OPENED.take(DOOR | WINDOW, Match::Any), DOOR);
/// ```
pub struct Event(sync::Event);

impl Event {
    /// An event with every flag clear.
    pub const fn new() -> Self {
        Self(sync::Event::new())
    }

    /// Sets flags, and wakes every waiter that is then satisfied. Handlers may call this.
    #[track_caller]
    pub fn set(&'static self, flags: u32) {
        announce(&"Event::set");
        self.0.set(flags);
    }

    /// Clears flags. Handlers may call this.
    #[track_caller]
    pub fn clear(&'static self, flags: u32) {
        announce(&"Event::clear");
        self.0.clear(flags);
    }

    /// Waits for flags as long as it takes, and leaves them set.
    #[track_caller]
    pub fn wait(&'static self, mask: u32, wanted: Match) -> u32 {
        let call = Call::from_rust(&"Event::wait");
        waited(self.0.wait(mask, wanted, false, Timeout::Forever.for_kernel(), call))
    }

    /// As [`wait`](Self::wait), but gives up after `timeout`.
    #[track_caller]
    pub fn try_wait(
        &'static self,
        mask: u32,
        wanted: Match,
        timeout: Timeout,
    ) -> Result<u32, TimedOut> {
        self.0.wait(mask, wanted, false, timeout.for_kernel(), Call::from_rust(&"Event::try_wait"))
    }

    /// Waits for flags as long as it takes, and clears them.
    #[track_caller]
    pub fn take(&'static self, mask: u32, wanted: Match) -> u32 {
        let call = Call::from_rust(&"Event::take");
        waited(self.0.wait(mask, wanted, true, Timeout::Forever.for_kernel(), call))
    }

    /// As [`take`](Self::take), but gives up after `timeout`.
    #[track_caller]
    pub fn try_take(
        &'static self,
        mask: u32,
        wanted: Match,
        timeout: Timeout,
    ) -> Result<u32, TimedOut> {
        self.0.wait(mask, wanted, true, timeout.for_kernel(), Call::from_rust(&"Event::try_take"))
    }
}

impl Default for Event {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Event {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let flags = self.0.flags.get(&critical());
        let flags = format_args!("{flags:#b}");
        formatter.debug_struct("Event").field("flags", &flags).finish_non_exhaustive()
    }
}
