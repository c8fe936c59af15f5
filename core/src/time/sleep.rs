//! Sleeping: a wait for something that never comes.

use crate::ground::{Call, Critical, Timeout, critical};
use crate::scheduling::{Noun, WaitOrder};
use crate::sync::Semaphore;

const TIME: Noun = Noun { words: "", letter: b't', offset: 0 };

/// Makes the calling task sleep for `ticks` ticks.
pub fn sleep(ticks: u32, call: Call) {
    doze(&critical(), &TIME, Timeout::Ticks(ticks), call);
}

/// Waits for a unit that nobody gives, so that only the time limit ends the wait.
pub(super) fn doze(cs: &Critical, noun: &'static Noun, timeout: Timeout, call: Call) {
    static NEVER: Semaphore = Semaphore::new(0, WaitOrder::Fifo);
    _ = NEVER.acquire_within(cs, noun, timeout, call);
}
