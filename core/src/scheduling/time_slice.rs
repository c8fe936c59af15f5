//! Round robin: how tasks of equal priority share the CPU.
//!
//! A time slice ends when its task yields, or at the first tick after the task has had the CPU, even if
//! a more urgent task has it by then. A tick leaves alone a task that has yielded since the tick
//! before: such tasks are taking turns by themselves.

use super::task::Queued;
use super::{SYSTEM_TIMER, Task, ready, scheduler};
use crate::base::{Critical, Guarded, Linked, critical};

/// What decides whether a tick ends a task's time slice.
pub struct TimeSlice {
    /// The low half of the tick in which the task last yielded.
    yielded_at: Guarded<u16>,
    /// No tick ends its slices, as POSIX wants for `SCHED_FIFO`.
    pub is_unlimited: Guarded<bool>,
    /// The task has had the CPU in this slice, and lost it to a more urgent one.
    pub(super) was_preempted: Guarded<bool>,
}

fn now(cs: &Critical) -> u16 {
    SYSTEM_TIMER.tick.get(cs) as u16
}

impl TimeSlice {
    /// Makes the task one that has not yielded lately.
    pub(super) fn forget_yield(&self, cs: &Critical) {
        self.yielded_at.set(cs, now(cs).wrapping_sub(2));
    }

    /// Whether a tick that has just come leaves the task its place.
    pub(super) fn survives_tick(&self, cs: &Critical) -> bool {
        now(cs).wrapping_sub(self.yielded_at.get(cs)) <= 1 || self.is_unlimited.get(cs)
    }
}

/// Sends the running task behind its equals, and runs the first of them.
pub fn yield_now() {
    let cs = critical();
    if !scheduler::may_switch(&cs) {
        return yield_without_switch(cs);
    }
    let cs = cs.expect_interrupts_were_on();
    // The task is the first of its ring, so making the next one first makes it the last.
    let task = scheduler::current(&cs);
    let next = Queued::next(&cs, task);
    ready::level_of(&cs, task).set_first(&cs, next);
    task.slice.yielded_at.set(&cs, now(&cs));
    task.slice.was_preempted.set(&cs, false);
    // Even to itself, for the switch checks the stack.
    scheduler::switch(&cs, task, next);
}

/// The task moves now, and the switch follows when it is allowed.
#[cold]
#[inline(never)]
fn yield_without_switch(cs: Critical) {
    let task = scheduler::current(&cs);
    task.check_stack(&cs);
    if task.state.get(&cs).is_ready() {
        task.slice.yielded_at.set(&cs, now(&cs));
        ready::move_to(&cs, task, task.priority.get(&cs));
    }
    scheduler::reschedule(cs);
}

/// For the checker: runs `next`, a ready equal of the running task, which [may switch](scheduler::may_switch).
pub fn yield_to(cs: &Critical, next: &'static Task) {
    let task = scheduler::current(cs);
    ready::level_of(cs, task).set_first(cs, next);
    scheduler::switch(cs, task, next);
}

/// How many ticks from now would give the CPU to an equal of the running task, if it has one.
pub fn ticks_left_in_slice(cs: &Critical) -> Option<u32> {
    let task = scheduler::current(cs);
    let can_end = !Queued::is_alone(cs, task) && !task.slice.is_unlimited.get(cs);
    can_end.then(|| 1 + u32::from(task.slice.yielded_at.get(cs) == now(cs)))
}

/// Ends the slices that a tick ends: the running task's, and those of the preempted. Deferred work.
pub(super) fn end_at_tick(cs: &Critical) {
    let running = scheduler::current(cs);
    if running.state.get(cs).is_ready() {
        end(cs, running);
    }
    for task in ready::firsts(cs).filter(|task| task.slice.was_preempted.get(cs)) {
        end(cs, task);
    }
}

#[inline(never)]
fn end(cs: &Critical, task: &'static Task) {
    if !Queued::is_alone(cs, task) && !task.slice.survives_tick(cs) {
        task.slice.forget_yield(cs);
        ready::move_to(cs, task, task.priority.get(cs));
    }
}
