//! Waking a task of a wait queue. It then tries again what it [waited](super::wait) to do.

use eos_hal::{Critical, interrupt};

use super::task::{State, Task};
use super::wait_queue::WaitQueue;
use super::{ready, scheduler};
use crate::ground::misuse::address;
use crate::ground::trace::{self, Event};

impl WaitQueue {
    /// Wakes the first task, if any, and ends the critical section. If that task is more urgent than
    /// the caller, it runs as soon as a switch is allowed.
    #[inline(always)]
    pub fn wake_one(&self, cs: Critical) {
        // The callees take the section over, so that a caller that wakes nobody needs no stack frame.
        match self.first(&cs) {
            None => {}
            Some(task) if scheduler::may_switch(&cs) => self.wake_and_switch(task, cs),
            Some(task) => self.wake_for_later(task, cs),
        }
    }

    #[inline(never)]
    fn wake_and_switch(&self, task: &'static Task, cs: Critical) {
        self.wake(&cs, task);
        scheduler::preempt_for(&cs, task);
    }

    #[inline(never)]
    fn wake_for_later(&self, task: &'static Task, cs: Critical) {
        interrupt::ask_for_successor(&cs);
        self.wake(&cs, task);
    }

    /// Wakes the first task, if any, and switches to nothing.
    pub fn wake_first(&self, cs: &Critical) {
        if let Some(task) = self.first(cs) {
            self.wake_for_later(task, crate::critical());
        }
    }

    /// Wakes a task that waits here, and switches to nothing.
    #[inline(always)]
    pub fn wake(&self, cs: &Critical, task: &'static Task) {
        trace::record(cs, Event::Woken, address(task), 0);
        self.remove(cs, task);
        task.state.set(cs, State::Woken);
        ready::add(cs, task);
    }
}
