//! Which task runs: the most urgent [`ready`] one, as soon as a switch is allowed.
//!
//! While a task runs that [may switch](may_switch), it is the first of the most urgent level, and no
//! job is waiting. The fast paths rely on that.

use core::ffi::c_void;
use core::ptr;

use eos_hal::context::{self, Context};
use eos_hal::{Critical, Gate, Guarded, interrupt};

use super::task::{Queued, Task};
use super::{job, ready};
use crate::critical;
use crate::ground::call::Call;
use crate::ground::list::Chain;
use crate::ground::misuse::address;
use crate::ground::priority::Priority;
use crate::ground::trace::{self, Event};

static STARTED: Guarded<bool> = Guarded::new(false);
static LOCKED: Guarded<bool> = Guarded::new(false);
/// Open when started and not locked. Handlers have interrupts off, so they never pass it.
static GATE: Guarded<Gate> = Guarded::new(Gate::CLOSED);

/// Runs the application's main, and after it whenever no task is ready.
pub static IDLE: Task = Task::new();
/// Is current at boot, and from the end of the running task until the next switch.
pub static NOBODY: Task = Task::new();

/// The running or interrupted task, which may be [`IDLE`] or [`NOBODY`].
#[inline(always)]
pub fn current(cs: &Critical) -> &'static Task {
    // SAFETY: every context is the first field of a static `Task`.
    unsafe { &*context::current(cs).cast() }
}

/// The application's task that is running, or that a handler has interrupted.
pub fn current_task() -> Option<&'static Task> {
    Some(current(&critical())).filter(|task| task.is_applications())
}

/// Whether the caller is a task that may be switched out.
#[inline(always)]
pub fn may_switch(cs: &Critical) -> bool {
    cs.passes(GATE.get(cs))
}

/// Only for a task that [may switch](may_switch), and never from a job.
#[inline(always)]
pub(super) fn switch(cs: &Critical, from: &'static Task, to: &'static Task) {
    trace::record(cs, Event::Switched, address(to), 0);
    // SAFETY: no handler or job is running, `from` is current, and a ready task has a context.
    unsafe { context::switch(cs, &from.context, &to.context) }
}

/// Ends the critical section of a call that may have changed who is to run. Has its jobs done and
/// switches, now or as soon as that is allowed.
#[inline(never)]
pub fn reschedule(cs: Critical) {
    if !cs.interrupts_were_on() {
        interrupt::ask_for_successor(&cs);
    } else if job::is_pending(&cs) {
        job::do_pending(&cs);
    } else if may_switch(&cs) {
        let (task, next) = (current(&cs), ready::most_urgent(&cs));
        if !ptr::eq(task, next) {
            note_preemption(&cs, task);
            switch(&cs, task, next);
        }
    }
}

/// Does what [`reschedule`] would for a caller that [may switch](may_switch), when all that has
/// changed is that `task` became ready.
#[inline(always)]
pub(super) fn preempt_for(cs: &Critical, task: &'static Task) {
    let running = current(cs);
    if task.priority.get(cs) < running.priority.get(cs) {
        running.turn.note_preemption(cs);
        switch(cs, running, task);
    }
}

#[inline(always)]
fn note_preemption(cs: &Critical, task: &Task) {
    if ready::level_of(cs, task).starts_with(cs, task) {
        task.turn.note_preemption(cs);
    }
}

/// The context to run on leaving the kernel stack.
#[inline(always)]
pub(super) fn successor(cs: &Critical) -> &'static Context {
    let task = current(cs);
    if !may_switch(cs) && !task.state.get(cs).has_left() {
        return &task.context;
    }
    let next = ready::most_urgent(cs);
    if !ptr::eq(task, next) {
        note_preemption(cs, task);
        trace::record(cs, Event::Switched, address(next), 0);
    }
    &next.context
}

/// Whether the application has locked the scheduler.
pub fn is_locked() -> bool {
    LOCKED.get(&critical())
}

/// Locks or unlocks the scheduler, and returns whether it was locked.
pub fn set_locked(locked: bool) -> bool {
    let cs = critical();
    let was_locked = set_lock(&cs, locked);
    reschedule(cs);
    was_locked
}

pub(super) fn set_lock(cs: &Critical, locked: bool) -> bool {
    GATE.set(cs, if has_started(cs) && !locked { Gate::OPEN } else { Gate::CLOSED });
    LOCKED.replace(cs, locked)
}

/// Whether the application's main has returned.
pub fn has_started(cs: &Critical) -> bool {
    STARTED.get(cs)
}

/// Leaves the boot code, and calls `entry(argument)` as [`IDLE`]. Reports know that by `name`.
///
/// # Safety
/// Call once, with the machine set up for [`NOBODY`]. The stack must be free, and the call sound.
pub unsafe fn leave_boot(
    stack: *mut [u8],
    name: usize,
    entry: unsafe extern "C" fn(*mut c_void),
    argument: *mut c_void,
) -> ! {
    let cs = &critical();
    Queued::init(cs, &NOBODY);
    // SAFETY: the caller's promise.
    unsafe {
        let top = IDLE.claim(stack, name, Call::from_rust(&"start"));
        IDLE.start(top, entry, argument, Priority::IDLE);
    }
    switch(cs, &NOBODY, &IDLE);
    unreachable!("nothing switches back to the boot code")
}

/// Lets tasks run from now on. Returns when none is ready.
pub fn start(cs: Critical) {
    IDLE.check_holds_nothing(&cs, None);
    STARTED.set(&cs, true);
    set_lock(&cs, false);
    reschedule(cs);
}
