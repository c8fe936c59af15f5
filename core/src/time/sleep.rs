//! Sleeping: a wait for something that never comes.

use crate::base::{Call, Critical, Timeout, critical};
use crate::scheduling::{Reason, WaitOrder};
use crate::sync::Semaphore;

const TIME: Reason = Reason { words: "", letter: b't', offset: 0 };

/// Makes the calling task sleep for `ticks` ticks.
pub fn sleep(ticks: u32, call: Call) {
    sleep_for(critical(), &TIME, Timeout::ticks(ticks), call);
}

/// Waits for a unit that nobody gives, so that only the time limit ends the wait.
pub(super) fn sleep_for(cs: Critical, reason: &'static Reason, timeout: Timeout, call: Call) {
    static NEVER: Semaphore = Semaphore::new(0, WaitOrder::Fifo);
    _ = NEVER.acquire_within(cs, reason, timeout, call);
}
