//! What the kernel does on its own stack: for a tick, for a device's interrupt, and for a task that
//! brings [deferred] work.
//!
//! The machine saves the running task, calls one of the functions here with interrupts off, and then
//! asks [`successor`](scheduler::successor) whom to run. An interrupt that comes while deferred work lets
//! interrupts in is nested: its handler runs, and it returns into that work without a switch.
//!
//! `cs.interrupts_were_on()` tells the two apart. It holds only for the outermost visit, and only if
//! the task had interrupts on. A handler's calls into the kernel begin sections of their own, for which it
//! is false. That is how they know not to block or switch.

use eos_hal::context::Context;
use eos_hal::{Kernel, Line, interrupt};

use super::{SYSTEM_TIMER, Task, deferred, ready, scheduler, time_slice, timer};
use crate::base::{Critical, Guarded, trace};

/// Whether a tick has come, and has yet to end the time slices.
static SLICES_ARE_DUE: Guarded<bool> = Guarded::new(false);

/// The kernel, as the machine sees it.
pub struct Eos;

impl Kernel for Eos {
    const SEES_EVERY_INTERRUPT: bool = trace::ENABLED;

    /// The machine tries this first, on the task's own stack, and calls `tick` only if it fails.
    fn quiet_tick(cs: &Critical) -> bool {
        ready::BEHIND_OTHERS.get(cs) == 0 && SYSTEM_TIMER.advance_quietly(cs)
    }

    fn tick(cs: &Critical) {
        trace::record(cs, trace::Event::Interrupt, Line::TIMER.number(), 0);
        SYSTEM_TIMER.advance(cs);
        SLICES_ARE_DUE.set(cs, true);
        scheduler::request_deferred_work(cs);
        run_deferred_work_if_allowed(cs);
        trace::record(cs, trace::Event::Return, 0, 0);
    }

    fn interrupt(cs: &Critical, line: Line) {
        trace::record(cs, trace::Event::Interrupt, line.number(), 0);
        interrupt::call_line_handler(cs, line);
        run_deferred_work_if_allowed(cs);
        trace::record(cs, trace::Event::Return, 0, 0);
    }

    fn work(cs: &Critical) {
        // The task's call has kept them off for long enough.
        cs.let_interrupts_in();
        run_deferred_work(cs);
    }

    fn successor(cs: &Critical) -> &'static Context {
        // The machine has a fast entry for devices, which calls the handler itself and then comes only here.
        #[cold]
        #[inline(never)]
        fn after_deferred_work(cs: &Critical) -> &'static Task {
            run_deferred_work_if_allowed(cs);
            scheduler::successor(cs)
        }

        &if scheduler::may_switch(cs) { scheduler::successor(cs) } else { after_deferred_work(cs) }
            .context
    }
}

/// A nested interrupt leaves its deferred work to the loop that it has interrupted.
#[inline(never)]
fn run_deferred_work_if_allowed(cs: &Critical) {
    if scheduler::has_deferred_work(cs) && cs.interrupts_were_on() {
        run_deferred_work(cs);
    }
}

/// Does all that calls and interrupts have left, and allows task switches again. Each kind may leave
/// more of the others, so after each it starts again from the top.
#[inline(never)]
pub(super) fn run_deferred_work(cs: &Critical) {
    loop {
        deferred::run_all(cs);
        if let Some(counter) = timer::next_due_counter(cs) {
            counter.expire_timers(cs);
        } else if SLICES_ARE_DUE.replace(cs, false) {
            time_slice::end_at_tick(cs);
        } else {
            return scheduler::finish_deferred_work(cs);
        }
    }
}

/// Takes the calling task to the kernel stack for [`run_deferred_work`]. From there the CPU goes to the
/// [successor](scheduler::successor), so this returns when the caller is next to run.
pub(super) fn enter_kernel_stack(cs: &Critical) {
    // SAFETY: only tasks come here, between two steps of a call.
    unsafe { interrupt::work::<Eos>(cs) };
}
