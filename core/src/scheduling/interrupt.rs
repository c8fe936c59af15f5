//! What the kernel does when the machine calls: on a tick, on an interrupt, and for a task's jobs.

use eos_hal::context::Context;
use eos_hal::{Kernel, Line, interrupt};

use super::{SYSTEM_TIMER, job, ready, scheduler};
use crate::ground::{Critical, trace};

/// The kernel, as the machine sees it.
pub struct Eos;

impl Kernel for Eos {
    const SEES_EVERY_INTERRUPT: bool = trace::ENABLED;

    fn quiet_tick(cs: &Critical) -> bool {
        ready::BEHIND_OTHERS.get(cs) == 0 && SYSTEM_TIMER.advance_quietly(cs)
    }

    #[inline(always)]
    fn tick(cs: &Critical) {
        trace::record(cs, trace::Event::Interrupt, Line::TIMER.number(), 0);
        SYSTEM_TIMER.advance(cs);
        job::note_turns_due(cs);
        finish_interrupt(cs);
    }

    fn interrupt(cs: &Critical, line: Line) {
        trace::record(cs, trace::Event::Interrupt, line.number(), 0);
        interrupt::call_line_handler(cs, line);
        finish_interrupt(cs);
    }

    fn work(cs: &Critical) {
        cs.let_interrupts_in();
        job::do_all(cs);
    }

    fn successor(cs: &Critical) -> &'static Context {
        scheduler::successor(cs)
    }
}

fn finish_interrupt(cs: &Critical) {
    job::do_all_if_allowed(cs);
    trace::record(cs, trace::Event::Return, 0, 0);
}
