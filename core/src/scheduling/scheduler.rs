//! Which task runs: the most urgent [`ready`] one, as soon as a switch is allowed.
//!
//! While a task runs that [may switch](may_switch), it is the first of the most urgent level, and no
//! job is waiting. The fast paths rely on that.

use core::ptr;

use eos_hal::context::{self, Context};
use eos_hal::{Gate, interrupt};

use super::task::Queued;
use super::{Task, job, ready};
use crate::ground::{Chain, Critical, Guarded, address, critical, trace};

static STARTED: Guarded<bool> = Guarded::new(false);
static LOCKED: Guarded<bool> = Guarded::new(false);
/// Open when started, not locked, and with no job waiting. Handlers have interrupts off, so they never pass it.
static GATE: Guarded<Gate> = Guarded::new(Gate::CLOSED);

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

/// Whether the caller is a task that may be switched out.
pub fn may_switch(cs: &Critical) -> bool {
    cs.passes(GATE.get(cs))
}

/// Only for a task that [may switch](may_switch), and never from a job.
#[inline(always)]
pub(super) fn switch(cs: &Critical, from: &'static Task, to: &'static Task) {
    trace::record(cs, trace::Event::Switched, address(to), 0);
    // SAFETY: no handler or job is running, `from` is current, and a ready task has a context.
    unsafe { context::switch::<false>(cs, &from.context, &to.context) };
}

/// As [`switch`], from a task that has left its level. When that runs again it lets interrupts in, or
/// one stretch without them could run on from task to task.
#[inline(always)]
pub(super) fn switch_away(cs: &Critical, from: &'static Task) {
    let to = ready::most_urgent(cs);
    trace::record(cs, trace::Event::Switched, address(to), 0);
    // SAFETY: as in `switch`.
    unsafe { context::switch::<true>(cs, &from.context, &to.context) }
}

/// Ends the critical section of a call that may have changed who is to run. Has its jobs done and
/// switches, now or as soon as that is allowed.
#[inline(never)]
pub fn reschedule(cs: Critical) {
    #[inline(never)]
    fn unusual(cs: Critical) {
        if !cs.interrupts_were_on() {
            interrupt::ask_for_successor(&cs);
        } else if job::is_pending(&cs) {
            job::do_pending(&cs);
        }
    }

    if !may_switch(&cs) {
        return unusual(cs);
    }
    let (task, next) = (current(&cs), choose(&cs));
    if !ptr::eq(&task.context, next) {
        // SAFETY: as in `switch`.
        unsafe { context::switch::<false>(&cs, &task.context, next) };
    }
}

/// Puts a task in its level, and does what [`reschedule`] would. For a caller that
/// [may switch](may_switch), when nothing else has changed.
#[inline(always)]
pub(super) fn admit(cs: &Critical, task: &'static Task) {
    let running = current(cs);
    if task.priority.get(cs) < running.priority.get(cs) {
        ready::add_to_empty(cs, task);
        running.turn.note_preemption(cs);
        switch(cs, running, task);
    } else {
        core::hint::cold_path();
        ready::add(cs, task);
    }
}

/// As [`admit`], for a caller that may not switch.
pub(super) fn admit_for_later(cs: &Critical, task: &'static Task) {
    interrupt::ask_for_successor(cs);
    ready::add(cs, task);
}

/// The context to run on leaving the kernel stack, once any jobs have been done that may be.
#[inline(always)]
pub(super) fn successor(cs: &Critical) -> &'static Context {
    #[cold]
    #[inline(never)]
    fn unusual(cs: &Critical) -> &'static Context {
        job::do_all_if_allowed(cs);
        let task = current(cs);
        if may_switch(cs) || task.state.get(cs).has_left() { choose(cs) } else { &task.context }
    }

    if may_switch(cs) { choose(cs) } else { unusual(&cs.aside()) }
}

/// The context of the most urgent task, to which the caller is about to switch.
#[inline(always)]
fn choose(cs: &Critical) -> &'static Context {
    let (task, next) = (current(cs), ready::most_urgent(cs));
    if !ptr::eq(task, next) {
        if ready::level_of(cs, task).starts_with(cs, task) {
            task.turn.note_preemption(cs);
        }
        trace::record(cs, trace::Event::Switched, address(next), 0);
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
    let was_locked = LOCKED.replace(cs, locked);
    hold_for_jobs(cs, job::is_pending(cs));
    was_locked
}

/// Holds switches off while jobs are `pending`, or else allows them if nothing else is against it.
pub(super) fn hold_for_jobs(cs: &Critical, pending: bool) {
    let is_open = !pending && has_started(cs) && !LOCKED.get(cs);
    GATE.set(cs, if is_open { Gate::OPEN } else { Gate::CLOSED });
}

/// Whether the application's main has returned.
pub fn has_started(cs: &Critical) -> bool {
    STARTED.get(cs)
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
    STARTED.set(&cs, true);
    set_lock(&cs, false);
    reschedule(cs);
}
