//! Which task runs: the first of the most urgent level that has any.
//!
//! The running task stays in its level, so preemption leaves it its place. Whenever a switch is
//! allowed, it is the first of the most urgent level; the fast paths here rely on that.

use core::ptr;

use eos_hal::context::{self, Context};
use eos_hal::{Critical, Gate, Guarded, interrupt};

use crate::critical;
use crate::list::{Node, Ring};
use crate::priority::Priority;
use crate::task::Task;
use crate::trace;

/// The ready tasks of each priority.
static LEVELS: [Ring<Task>; Priority::COUNT] = [const { Ring::new() }; Priority::COUNT];
/// A bit for each of the application's levels that has a task.
static OCCUPIED: Guarded<u64> = Guarded::new(0);
/// Each level's bit, which a 32-bit CPU looks up faster than it shifts. The idle level has none.
static BITS: [u64; Priority::COUNT] = {
    let (mut bits, mut level) = ([0; Priority::COUNT], 0);
    while level < 64 {
        bits[level] = 1 << level;
        level += 1;
    }
    bits
};

static STARTED: Guarded<bool> = Guarded::new(false);
static LOCKED: Guarded<bool> = Guarded::new(false);
/// Open when started and not locked. Handlers have interrupts off, so they never pass it.
static GATE: Guarded<Gate> = Guarded::new(Gate::CLOSED);

/// Runs the application's main, and after it whenever no task is ready.
pub(crate) static IDLE: Task = Task::new();
/// Is current at boot, and from the end of the running task until the next switch.
pub(crate) static NOBODY: Task = Task::new();

/// The running or interrupted task, which may be [`IDLE`] or [`NOBODY`].
#[inline(always)]
pub(crate) fn current(cs: &Critical) -> &'static Task {
    // SAFETY: every context is the first field of a static `Task`.
    unsafe { &*context::current(cs).cast() }
}

/// The application's task that is running, or that a handler has interrupted.
pub fn current_task() -> Option<&'static Task> {
    Some(current(&critical())).filter(|task| task.is_applications())
}

#[inline(always)]
fn level(priority: Priority) -> &'static Ring<Task> {
    &LEVELS[priority.index()]
}

/// Puts a task at the back of its level.
#[inline(always)]
pub(crate) fn add(cs: &Critical, task: &'static Task) {
    let priority = task.priority.get(cs);
    if level(priority).push_back(cs, task) {
        OCCUPIED.update(cs, |levels| levels ^ BITS[priority.index()]);
    }
}

/// Takes a task out of its level.
#[inline(always)]
pub(crate) fn remove(cs: &Critical, task: &'static Task) {
    let priority = task.priority.get(cs);
    if level(priority).remove(cs, task) {
        OCCUPIED.update(cs, |levels| levels ^ BITS[priority.index()]);
    }
}

/// Moves a task that was just [added](add) to the front of its level.
pub(crate) fn put_first(cs: &Critical, task: &'static Task) {
    level(task.priority.get(cs)).turn_to(cs, task);
}

/// Sends the current task behind its equals.
#[inline(never)]
pub(crate) fn rotate(cs: &Critical) {
    let task = current(cs);
    if task.state.get(cs).is_ready() {
        let level = level(task.priority.get(cs));
        level.remove(cs, task);
        level.push_back(cs, task);
    }
}

#[inline(always)]
fn most_urgent(cs: &Critical) -> &'static Task {
    let first_of = |level: u32| {
        // SAFETY: a level's bit is set only while it has a task.
        unsafe { LEVELS[level as usize].first(cs).unwrap_unchecked() }
    };
    let (low, high) = (OCCUPIED.get(cs) as u32, (OCCUPIED.get(cs) >> 32) as u32);
    if low != 0 {
        return first_of(low.trailing_zeros());
    }
    core::hint::cold_path();
    if high != 0 { first_of(32 + high.trailing_zeros()) } else { &IDLE }
}

/// Whether the caller is a task that may be switched out.
#[inline(always)]
pub(crate) fn may_switch(cs: &Critical) -> bool {
    cs.passes(GATE.get(cs))
}

/// Only for a task that [may switch](may_switch), and never from a job.
#[inline(always)]
fn switch(cs: &Critical, from: &'static Task, to: &'static Task) {
    trace::switch(cs, to);
    // SAFETY: no handler or job is running, `from` is current, and a ready task has a context.
    unsafe { context::switch(cs, &from.context, &to.context) }
}

/// Switches away from the current task, which has left its level to wait.
#[inline(always)]
pub(crate) fn switch_away(cs: &Critical, current: &'static Task) {
    switch(cs, current, most_urgent(cs));
}

/// Switches to the most urgent task, if that is allowed.
#[inline(never)]
pub(crate) fn reschedule(cs: &Critical) {
    if may_switch(cs) && !ptr::eq(most_urgent(cs), current(cs)) {
        switch_away(cs, current(cs));
    }
}

/// Does what [`reschedule`] would for a caller that [may switch](may_switch), when all that has
/// changed is that `task` became ready.
#[inline(always)]
pub(crate) fn preempt_for(cs: &Critical, task: &'static Task) {
    if task.priority.get(cs) < current(cs).priority.get(cs) {
        switch(cs, current(cs), task);
    }
}

/// The context to run on leaving the kernel stack.
#[inline(always)]
pub(crate) fn successor(cs: &Critical) -> &'static Context {
    let task = current(cs);
    let next = if may_switch(cs) || task.state.get(cs).has_left() { most_urgent(cs) } else { task };
    trace::leave(cs, (!ptr::eq(task, next)).then_some(next));
    &next.context
}

/// Runs `work` on the kernel stack with task switches held off, and then reschedules.
///
/// `work` may [let interrupts in](Critical::let_interrupts_in), and must not switch. It runs to its
/// end even if a handler destroys the caller meanwhile.
#[inline(always)]
pub(crate) fn job(cs: &Critical, work: impl FnOnce(&Critical) + 'static) {
    #[inline(never)]
    fn finish(cs: &Critical) -> &'static Context {
        successor(cs)
    }

    trace::enter(cs, None);
    // SAFETY: `work` borrows nothing, and the successor is a ready task.
    unsafe {
        interrupt::run_job(cs, move |cs| {
            work(cs);
            finish(cs)
        });
    }
}

/// Sends the running task behind its equals, and runs the first of them.
#[inline(always)]
pub fn yield_now() {
    let cs = critical();
    if !may_switch(&cs) {
        return yield_later(cs);
    }
    let task = current(&cs);
    let next = task.next(&cs);
    level(task.priority.get(&cs)).turn_to(&cs, next);
    // Even to itself, for the switch checks the stack.
    switch(&cs, task, next);
}

#[cold]
#[inline(never)]
fn yield_later(cs: Critical) {
    current(&cs).check_stack(&cs);
    rotate(&cs);
}

/// Whether the application has locked the scheduler.
pub fn is_locked() -> bool {
    LOCKED.get(&critical())
}

/// Locks or unlocks the scheduler, and returns whether it was locked.
pub fn set_locked(locked: bool) -> bool {
    let cs = &critical();
    let was_locked = set_lock(cs, locked);
    reschedule(cs);
    was_locked
}

pub(crate) fn set_lock(cs: &Critical, locked: bool) -> bool {
    GATE.set(cs, if has_started(cs) && !locked { Gate::OPEN } else { Gate::CLOSED });
    LOCKED.replace(cs, locked)
}

/// Whether the application's main has returned.
pub(crate) fn has_started(cs: &Critical) -> bool {
    STARTED.get(cs)
}

/// Lets tasks run from now on.
pub(crate) fn start(cs: &Critical) {
    STARTED.set(cs, true);
    set_lock(cs, false);
    reschedule(cs);
}

/// Leaves the boot code for [`IDLE`], which has been started.
pub(crate) fn leave_boot(cs: &Critical) -> ! {
    NOBODY.init_link(cs);
    switch(cs, &NOBODY, &IDLE);
    unreachable!("nothing switches back to the boot code")
}
