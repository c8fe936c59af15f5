//! Tasks that are all woken together.

use eos_core::scheduling::wait::Awaitable;
use eos_core::scheduling::wait_queue::{WaitOrder, WaitQueue};
use eos_core::scheduling::walk::{self, Visitor};
use eos_hal::Critical;

/// It must be its object's first field, for reports to name that. A new one is all zeros.
#[repr(transparent)]
pub struct Waiters(WaitQueue);

impl Waiters {
    pub const fn new() -> Self {
        Self(WaitQueue::new(WaitOrder::Fifo))
    }

    /// The caller must go on to reschedule.
    pub fn wake_all(&'static self, cs: &Critical) {
        walk::through(cs, self);
    }
}

impl Awaitable for Waiters {
    fn wait_queue(&self) -> &WaitQueue {
        &self.0
    }
}

impl Visitor for Waiters {}
