//! Periodic tasks.
//!
//! A period fixes a grid of releases. Each is used exactly once, so a late task catches up and never
//! drifts. A task that waits for a release with no period waits until it has one.

use core::num::NonZero;

use eos_hal::interrupt;

use super::sleep::sleep_for;
use crate::base::{Call, Critical, Timeout, address, critical, trace};
use crate::scheduling::task::Period;
use crate::scheduling::{Reason, SYSTEM_TIMER, Task, scheduler};

const RELEASE: Reason = Reason { words: "", letter: b'r', offset: 0 };

impl Task {
    /// Fixes releases every `ticks` ticks from now. Zero clears the period.
    pub fn set_period(&'static self, ticks: u32, call: Call) {
        let cs = &self.enter(call);
        if !self.state.get(cs).is_live() {
            return;
        }
        let last_release = SYSTEM_TIMER.tick.get(cs);
        self.period.update(cs, |period| Period { ticks, last_release, ..period });
        // A task that is asleep until a release moves to the new grid.
        if let Some(ticks) = NonZero::new(ticks).filter(|_| is_waiting_for_release(cs, self)) {
            self.use_release(cs);
            self.wait.timer.cancel(cs);
            SYSTEM_TIMER.arm(cs, &self.wait.timer, ticks);
        }
    }

    /// The task's period, and its overruns.
    pub fn period(&self, call: Call) -> Period {
        self.period.get(&self.enter(call))
    }

    fn use_release(&self, cs: &Critical) {
        let period = self.period.get(cs);
        let last_release = period.last_release.wrapping_add(period.ticks);
        self.period.set(cs, Period { last_release, ..period });
    }
}

/// Makes the calling task sleep until its next unused release.
pub fn wait_for_release(call: Call) {
    let section = critical();
    let cs = &section;
    let task = scheduler::current(cs);
    let period = task.period.get(cs);
    let elapsed = SYSTEM_TIMER.tick.get(cs).wrapping_sub(period.last_release);
    let mut timeout = Timeout::FOREVER;
    if period.ticks != 0 && !interrupt::in_handler(cs) {
        task.use_release(cs);
        if elapsed >= period.ticks {
            task.period.update(cs, |it| Period { overruns: it.overruns.saturating_add(1), ..it });
            return trace::record(cs, trace::Event::Overrun, address(task), 0);
        }
        timeout = Timeout::ticks(period.ticks - elapsed);
    }
    sleep_for(section, &RELEASE, timeout, call);
}

/// Whether `task` is in [`wait_for_release`], and the release has not come.
pub fn is_waiting_for_release(cs: &Critical, task: &Task) -> bool {
    let reason = task.wait.object.get(cs).and(task.wait.reason.get(cs));
    reason.is_some_and(|it| it.letter == RELEASE.letter) && !task.wait.has_timed_out.get(cs)
}
