//! Waking the first task of a wait queue. It then tries again what it [waited](crate::wait) to do.

use eos_hal::Critical;

use crate::task::{State, Task};
use crate::wait_queue::WaitQueue;
use crate::{critical, scheduler, trace};

/// Wakes the first task, if any, runs it if it is more urgent than the caller, and ends the critical
/// section.
#[inline(always)]
pub(crate) fn first_and_leave(queue: &WaitQueue, cs: Critical) {
    // The callees take the section over, so that a caller that wakes nobody needs no stack frame.
    match queue.first(&cs) {
        None => {}
        Some(task) if scheduler::may_switch(&cs) => with_switch(queue, task, cs),
        Some(_) => without_switch(queue, cs),
    }
}

/// Wakes the first task, and returns whether there was one. Switches to nothing.
pub(crate) fn first(cs: &Critical, queue: &WaitQueue) -> bool {
    let any = queue.first(cs).is_some();
    without_switch(queue, critical());
    any
}

#[inline(never)]
fn with_switch(queue: &WaitQueue, task: &'static Task, cs: Critical) {
    make_ready(&cs, queue, task);
    scheduler::preempt_for(&cs, task);
}

#[inline(never)]
fn without_switch(queue: &WaitQueue, cs: Critical) {
    if let Some(task) = queue.first(&cs) {
        make_ready(&cs, queue, task);
    }
}

#[inline(always)]
fn make_ready(cs: &Critical, queue: &WaitQueue, task: &'static Task) {
    trace::record(cs, trace::Event::Woken, task.address(), 0);
    queue.remove_first(cs, task);
    task.state.set(cs, State::Woken);
    scheduler::add(cs, task);
}
