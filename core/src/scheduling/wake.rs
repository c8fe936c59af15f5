//! Waking a task of a wait queue. It then tries again what it [waited](super::wait) to do.

use super::{State, Task, WaitQueue, inheritance, ready, scheduler};
use crate::ground::{Critical, address, trace};

impl WaitQueue {
    /// Wakes the first task, if any, and ends the critical section. If that task is more urgent than
    /// the caller, it runs as soon as a switch is allowed.
    #[inline(always)]
    pub fn wake_one(&self, cs: Critical) {
        // The callees take the section over, so that a caller that wakes nobody needs no stack frame.
        match self.first(&cs) {
            None => cs.end(),
            Some(_) if scheduler::may_switch(&cs) => self.wake_and_switch(cs),
            Some(_) => self.wake_for_later(cs),
        }
    }

    #[inline(never)]
    fn wake_and_switch(&self, mut cs: Critical) {
        // SAFETY: the caller has seen that interrupts were on, and that a task waits.
        let task = unsafe {
            cs.end_with_interrupts(true);
            self.first(&cs).unwrap_unchecked()
        };
        scheduler::admit(&cs, self.dismiss(&cs, task));
    }

    #[inline(never)]
    fn wake_for_later(&self, cs: Critical) {
        inheritance::settle_changes(&cs);
        self.wake_first(&cs);
    }

    /// Wakes the first task, if any, and switches to nothing.
    #[inline(always)]
    pub fn wake_first(&self, cs: &Critical) {
        if let Some(task) = self.first(cs) {
            scheduler::admit_for_later(cs, self.dismiss(cs, task));
        }
    }

    /// Wakes a task that waits here. The caller must go on to [reschedule](scheduler::reschedule).
    #[inline(always)]
    pub fn wake(&self, cs: &Critical, task: &'static Task) {
        ready::add(cs, self.dismiss(cs, task));
    }

    #[inline(always)]
    fn dismiss(&self, cs: &Critical, task: &'static Task) -> &'static Task {
        trace::record(cs, trace::Event::Woken, address(task), 0);
        self.remove(cs, task);
        task.state.set(cs, State::Woken);
        task
    }
}
