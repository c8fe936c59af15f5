//! Which task runs: the most urgent [`ready`] one, as soon as a switch is allowed.
//!
//! Every call that makes a task ready ends in [`reschedule`], or in a short cut with the same outcome, and
//! every interrupt that may change who runs ends in [`successor`]. So while a task runs that
//! [may switch](may_switch), it is the first of the most urgent level.

use core::ptr;

use eos_hal::{Gate, context};

use super::interrupt::enter_kernel_stack;
use super::task::Queued;
use super::{Task, ready};
use crate::base::{Critical, Guarded, Linked, address, critical, trace};

/// A bit for each reason why the running task may not be preempted, even with interrupts on.
static NO_PREEMPTION: Guarded<u8> = Guarded::new(NOT_STARTED);
/// The application's main has not returned.
const NOT_STARTED: u8 = 1;
/// The application has locked the scheduler.
const LOCKED: u8 = 2;
/// Deferred work is waiting, or running.
const DEFERRED_WORK: u8 = 4;
/// Open while none of those bits is set. [`may_switch`] tests it and the interrupt flag in one instruction.
static MAY_PREEMPT: Guarded<Gate> = Guarded::new(Gate::new(false));

/// Runs the application's main, and after it whenever no task is ready.
pub static IDLE: Task = Task::new();
/// Is current at boot, and from the end of the running task until the next switch.
pub static NOBODY: Task = Task::new();

/// The running or interrupted task, which may be [`IDLE`] or [`NOBODY`].
pub fn current(cs: &Critical) -> &'static Task {
    // SAFETY: every context is the first field of a static `Task`.
    unsafe { &*context::current(cs).cast() }
}

/// The application's task that is running, or that a handler has interrupted.
pub fn current_task() -> Option<&'static Task> {
    Some(current(&critical())).filter(|task| task.is_applications())
}

/// Whether the caller is a task that may be switched out now. A handler is not: it has interrupts off.
pub fn may_switch(cs: &Critical) -> bool {
    cs.passes(MAY_PREEMPT.get(cs))
}

/// Whether the caller is a task that may block. Any deferred work is its own, and is done on its way out.
pub fn may_block(cs: &Critical) -> bool {
    may_switch(cs) || cs.interrupts_were_on() && NO_PREEMPTION.get(cs) == DEFERRED_WORK
}

/// Ends the critical section of a call that may have changed who is to run. The deferred work is done
/// and the most urgent task runs, now or as soon as that is allowed.
#[inline(never)]
pub fn reschedule(cs: Critical) {
    if may_switch(&cs) {
        let (task, next) = (current(&cs), preempt(&cs));
        if !ptr::eq(task, next) {
            // SAFETY: the caller is the current task, and may be switched out.
            unsafe { context::switch(&cs, &task.context, &next.context) };
        }
    } else {
        reschedule_later(cs);
    }
}

#[inline(never)]
fn reschedule_later(cs: Critical) {
    if !cs.interrupts_were_on() {
        // A handler's interrupt then ends in `successor`. For a task, the call that turns them on reschedules.
        eos_hal::interrupt::ask_for_successor(&cs);
    } else if has_deferred_work(&cs) {
        enter_kernel_stack(&cs);
    }
}

/// Puts `task` in the ready queue, and ends as [`reschedule`] would if nothing else has changed. The
/// caller [may switch](may_switch), so it is the most urgent so far, and one comparison decides.
#[inline(always)]
pub(super) fn make_ready_and_switch(cs: &Critical, task: &'static Task) {
    let running = current(cs);
    if task.priority.get(cs) < running.priority.get(cs) {
        ready::add_to_empty_level(cs, task);
        running.slice.was_preempted.set(cs, true);
        switch(cs, running, task);
    } else {
        core::hint::cold_path();
        ready::add(cs, task);
    }
}

/// Gives the CPU away from the running task, which [may block](may_block) and has left the ready queue.
/// Returns when that runs again.
pub(super) fn switch_away(cs: &Critical, task: &'static Task) {
    if has_deferred_work(cs) {
        core::hint::cold_path();
        enter_kernel_stack(cs);
    } else {
        switch(cs, task, ready::most_urgent(cs));
    }
    // So that the times for which the two tasks keep interrupts off do not add up. This one may be preempted here.
    cs.let_interrupts_in();
}

/// Only for the running task, if that [may switch](may_switch).
pub(super) fn switch(cs: &Critical, from: &'static Task, to: &'static Task) {
    trace::record(cs, trace::Event::Switched, address(to), 0);
    // SAFETY: no handler or deferred work is running, `from` is current, and a ready task has a context.
    unsafe { context::switch(cs, &from.context, &to.context) };
}

/// The task to run on leaving the kernel stack.
pub(super) fn successor(cs: &Critical) -> &'static Task {
    let task = current(cs);
    if may_switch(cs) || task.state.get(cs).cannot_continue() { preempt(cs) } else { task }
}

/// Returns the most urgent task. If that is not the current one, the caller is about to switch to it.
fn preempt(cs: &Critical) -> &'static Task {
    let (task, next) = (current(cs), ready::most_urgent(cs));
    if !ptr::eq(task, next) {
        if ready::level_of(cs, task).starts_with(cs, task) {
            task.slice.was_preempted.set(cs, true);
        }
        trace::record(cs, trace::Event::Switched, address(next), 0);
    }
    next
}

/// Whether the application has locked the scheduler.
pub fn is_locked() -> bool {
    NO_PREEMPTION.get(&critical()) & LOCKED != 0
}

/// Locks or unlocks the scheduler, and returns whether it was locked.
pub fn set_locked(locked: bool) -> bool {
    let cs = critical();
    let was_locked = is_locked();
    set_bits(&cs, LOCKED, locked);
    reschedule(cs);
    was_locked
}

/// The running task is ending, and its lock of the scheduler with it.
pub(super) fn drop_lock(cs: &Critical) {
    set_bits(cs, LOCKED, false);
}

#[inline(never)]
fn set_bits(cs: &Critical, bits: u8, on: bool) {
    NO_PREEMPTION.update(cs, |old| if on { old | bits } else { old & !bits });
    MAY_PREEMPT.set(cs, Gate::new(NO_PREEMPTION.get(cs) == 0));
}

/// Forbids task switches until [`run_deferred_work`](super::interrupt::run_deferred_work) has finished.
#[inline(never)]
pub(super) fn request_deferred_work(cs: &Critical) {
    NO_PREEMPTION.update(cs, |bits| bits | DEFERRED_WORK);
    MAY_PREEMPT.set(cs, Gate::new(false));
}

pub(super) fn finish_deferred_work(cs: &Critical) {
    set_bits(cs, DEFERRED_WORK, false);
}

pub(super) fn has_deferred_work(cs: &Critical) -> bool {
    NO_PREEMPTION.get(cs) & DEFERRED_WORK != 0
}

/// Whether the application's main has returned.
pub fn has_started(cs: &Critical) -> bool {
    NO_PREEMPTION.get(cs) & NOT_STARTED == 0
}

/// Leaves the boot code, which has run as [`NOBODY`], for [`IDLE`].
///
/// # Safety
/// Call once, after starting that.
pub unsafe fn leave_boot(cs: &Critical) -> ! {
    Queued::init(cs, &NOBODY);
    switch(cs, &NOBODY, &IDLE);
    unreachable!("nothing switches back to the boot code")
}

/// Lets tasks run from now on. Returns when none is ready.
pub fn start(cs: Critical) {
    IDLE.check_holds_nothing(&cs, None);
    set_bits(&cs, NOT_STARTED | LOCKED, false);
    reschedule(cs);
}
