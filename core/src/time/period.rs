//! Periodic tasks.
//!
//! A period fixes a grid of releases. Each is used exactly once, so a late task catches up and never
//! drifts. A task that waits for a release with no period waits until it has one.

use core::num::NonZero;

use eos_hal::{Critical, interrupt};

use super::sleep::DORMITORY;
use crate::critical;
use crate::ground::call::Call;
use crate::ground::misuse::address;
use crate::ground::timeout::Timeout;
use crate::ground::trace::{self, Event};
use crate::scheduling::scheduler;
use crate::scheduling::task::{Period, Task};
use crate::scheduling::timer::SYSTEM_TIMER;
use crate::scheduling::wait::{self, Noun};

const RELEASE: Noun = Noun { words: "", letter: b'r', offset: 0 };

/// A waiter's note, while there is no release for its timer to be set to.
const NO_RELEASE_YET: [u32; 2] = [1, 0];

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
        if let Some(ticks) = NonZero::new(ticks)
            && is_waiting_for_release(cs, self)
            && !self.release_has_come(cs)
        {
            self.use_release(cs);
            self.wait.note.set(cs, [0; 2]);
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

    fn release_has_come(&self, cs: &Critical) -> bool {
        !self.wait.timer.is_set(cs) && self.wait.note.get(cs) != NO_RELEASE_YET
    }
}

/// Makes the calling task sleep until its next unused release.
pub fn wait_for_release(call: Call) {
    let cs = &critical();
    let task = scheduler::current(cs);
    let period = task.period.get(cs);
    let elapsed = SYSTEM_TIMER.tick.get(cs).wrapping_sub(period.last_release);
    let (timeout, note) = if period.ticks == 0 || interrupt::in_handler(cs) {
        (Timeout::Forever, NO_RELEASE_YET)
    } else {
        task.use_release(cs);
        (Timeout::Ticks(period.ticks.saturating_sub(elapsed)), [0; 2])
    };
    let Ok(permit) = wait::permit(cs, &DORMITORY, &RELEASE, timeout, call) else {
        task.period.update(cs, |it| Period { overruns: it.overruns.saturating_add(1), ..it });
        return trace::record(cs, Event::Overrun, address(task), 0);
    };
    task.wait.note.set(cs, note);
    _ = permit.until(cs, |_, cs| scheduler::current(cs).release_has_come(cs).then_some(()));
}

/// Whether `task` is in [`wait_for_release`].
pub fn is_waiting_for_release(cs: &Critical, task: &Task) -> bool {
    let noun = task.wait.object.get(cs).and(task.wait.noun.get(cs));
    noun.is_some_and(|noun| noun.letter == RELEASE.letter)
}
