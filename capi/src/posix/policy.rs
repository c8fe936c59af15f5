//! Policies and priorities.
//!
//! `SCHED_OTHER` is the kernel's least urgent level, and the real-time priorities from 1 up are the
//! levels above it. Equals take turns at each tick, unless they are `SCHED_FIFO`.

use core::ffi::c_int;
use core::ops::RangeInclusive;

use eos_core::base::priority::Priority;

use crate::libc::errno::EINVAL;

pub const SCHED_OTHER: c_int = 0;
const SCHED_FIFO: c_int = 1;
const SCHED_RR: c_int = 2;

/// A policy, and a priority that it allows.
#[derive(Clone, Copy)]
pub struct Schedule {
    pub policy: c_int,
    pub priority: c_int,
}

pub fn priorities(policy: c_int) -> Result<RangeInclusive<c_int>, c_int> {
    match policy {
        SCHED_OTHER => Ok(0..=0),
        SCHED_FIFO | SCHED_RR => Ok(1..=Priority::LOWEST.get().into()),
        _ => Err(EINVAL),
    }
}

impl Schedule {
    pub const DEFAULT: Self = Self { policy: SCHED_OTHER, priority: 0 };

    pub fn new(policy: c_int, priority: c_int) -> Result<Self, c_int> {
        priorities(policy)?.contains(&priority).then_some(Self { policy, priority }).ok_or(EINVAL)
    }

    pub fn level(self) -> Priority {
        Priority::new(Priority::LOWEST.get() - self.priority as u8)
    }

    pub fn is_real_time(self) -> bool {
        self.policy != SCHED_OTHER
    }

    pub fn is_fifo(self) -> bool {
        self.policy == SCHED_FIFO
    }
}
