use core::fmt;

use crate::{TimedOut, Timeout, WaitOrder};
use eos_core::base::call::Call;
use eos_core::sync;

/// A counting semaphore.
///
/// ```no_run
/// # use eos::*;
/// static SEATS: Semaphore = Semaphore::new(3, WaitOrder::Fifo);
///
/// SEATS.acquire();
/// assert_eq!(SEATS.count(), 2); // At most three tasks are here at once.
/// SEATS.release();
/// ```
pub struct Semaphore(sync::Semaphore);

impl Semaphore {
    /// A semaphore with `count` units, which wakes its waiters in `order`.
    pub const fn new(count: u32, order: WaitOrder) -> Self {
        Self(sync::Semaphore::new(count, order))
    }

    /// Takes a unit, waiting as long as it takes.
    #[inline]
    #[track_caller]
    pub fn acquire(&'static self) {
        _ = self.0.acquire(Timeout::Forever.for_kernel(), Call::from_rust(&"Semaphore::acquire"));
    }

    /// Takes a unit, unless none comes within `timeout`.
    #[inline]
    #[track_caller]
    pub fn try_acquire(&'static self, timeout: Timeout) -> Result<(), TimedOut> {
        self.0.acquire(timeout.for_kernel(), Call::from_rust(&"Semaphore::try_acquire"))
    }

    /// Gives a unit, and wakes one waiter if there is one. Handlers may call this.
    #[inline]
    #[track_caller]
    pub fn release(&'static self) {
        self.0.release(Call::from_rust(&"Semaphore::release"));
    }

    /// How many units can be had without waiting.
    #[must_use]
    pub fn count(&self) -> u32 {
        self.0.available()
    }
}

impl fmt::Debug for Semaphore {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Semaphore").field("count", &self.count()).finish_non_exhaustive()
    }
}
