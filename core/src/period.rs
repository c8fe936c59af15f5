//! Sleeping, and periodic tasks.
//!
//! A period fixes a grid of releases. Each is used exactly once, so a late task catches up and never
//! drifts.

use core::num::NonZero;

use eos_hal::{Critical, Guarded};

use crate::call::Call;
use crate::task::Task;
use crate::timer::SYSTEM_TIMER;
use crate::trace::{self, Event};
use crate::wait::{self, Awaited, Timeout};
use crate::{critical, interrupt, scheduler};

/// A task's grid of releases.
pub(crate) struct Period {
    /// Zero for none.
    pub(crate) ticks: Guarded<u32>,
    /// The release that the task used last, or is asleep for.
    last_release: Guarded<u32>,
    pub(crate) overruns: Guarded<u32>,
}

impl Period {
    pub(crate) const fn new() -> Self {
        Self { ticks: Guarded::new(0), last_release: Guarded::new(0), overruns: Guarded::new(0) }
    }

    pub(crate) fn reset(&self, cs: &Critical) {
        self.ticks.set(cs, 0);
        self.overruns.set(cs, 0);
    }

    /// How long ago the last release was. Not for a task that is asleep until it.
    pub(crate) fn since_release(&self, cs: &Critical) -> u32 {
        SYSTEM_TIMER.tick.get(cs).wrapping_sub(self.last_release.get(cs))
    }

    fn use_release(&self, cs: &Critical) {
        self.last_release.update(cs, |release| release.wrapping_add(self.ticks.get(cs)));
    }
}

impl Task {
    /// Fixes releases every `ticks` ticks from now. Zero clears the period.
    pub fn set_period(&'static self, ticks: u32, call: Call) {
        let cs = &self.enter(call);
        if !self.state.get(cs).is_live() {
            return;
        }
        self.period.ticks.set(cs, ticks);
        self.period.last_release.set(cs, SYSTEM_TIMER.tick.get(cs));
        // A task that is asleep until a release of the old grid moves to the new one.
        if let (Some(ticks), Awaited::Release) = (NonZero::new(ticks), self.awaited.get(cs))
            && self.timer.is_set(cs)
        {
            self.period.use_release(cs);
            self.timer.cancel(cs);
            SYSTEM_TIMER.arm(cs, &self.timer, ticks);
        }
    }

    /// The period in ticks, or zero.
    pub fn period(&self, call: Call) -> u32 {
        self.period.ticks.get(&self.enter(call))
    }

    /// How many releases had already come when the task asked for them.
    pub fn overruns(&self, call: Call) -> u32 {
        self.period.overruns.get(&self.enter(call))
    }

    /// Makes the calling task sleep for `ticks` ticks.
    pub fn sleep(ticks: u32, call: Call) {
        sleep(&critical(), Awaited::Time, Timeout::Ticks(ticks), call);
    }

    /// Makes the calling task sleep until its next unused release, or for ever if it has no period.
    pub fn sleep_until_release(call: Call) {
        let cs = &critical();
        let task = scheduler::current(cs);
        let (period, elapsed) = (task.period.ticks.get(cs), task.period.since_release(cs));
        if period == 0 || interrupt::in_handler(cs) {
            return sleep(cs, Awaited::Time, Timeout::Forever, call);
        }
        task.period.use_release(cs);
        if elapsed < period {
            sleep(cs, Awaited::Release, Timeout::Ticks(period - elapsed), call);
        } else {
            task.period.overruns.update(cs, |overruns| overruns.saturating_add(1));
            trace::record(cs, Event::Overrun, task.address(), 0);
        }
    }
}

/// A sleep is a wait for something that never comes.
#[inline(never)]
fn sleep(cs: &Critical, awaited: Awaited, timeout: Timeout, call: Call) {
    if let Ok(limit) = wait::permit(cs, awaited, timeout, call) {
        _ = wait::until(cs, awaited, limit, |_| None::<()>);
    }
}
