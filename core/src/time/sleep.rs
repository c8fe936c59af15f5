//! Sleeping: a wait for something that never comes.

use crate::critical;
use crate::ground::call::Call;
use crate::ground::timeout::Timeout;
use crate::scheduling::wait::{self, Awaitable, Noun};
use crate::scheduling::wait_queue::{WaitOrder, WaitQueue};

const TIME: Noun = Noun { words: "", letter: b't', offset: 0 };

/// Where sleepers wait. Only their time limits wake them.
pub(super) struct Dormitory(WaitQueue);

pub(super) static DORMITORY: Dormitory = Dormitory(WaitQueue::new(WaitOrder::Fifo));

impl Awaitable for Dormitory {
    fn wait_queue(&self) -> &WaitQueue {
        &self.0
    }
}

/// Makes the calling task sleep for `ticks` ticks.
pub fn sleep(ticks: u32, call: Call) {
    _ = wait::until(&critical(), &DORMITORY, &TIME, Timeout::Ticks(ticks), call, |_, _| None::<()>);
}
