//! Interrupts: the tick, the application's handlers, and its own critical sections.

use core::ffi::c_void;

use eos_hal::context::Context;
pub use eos_hal::{Handler, Line};
use eos_hal::{Kernel, interrupt, pic};

use super::{SYSTEM_TIMER, job, ready, scheduler};
use crate::ground::{Critical, critical, trace};

/// The kernel, as the machine sees it.
pub struct Eos;

impl Kernel for Eos {
    const SEES_EVERY_INTERRUPT: bool = trace::ENABLED;

    #[inline(always)]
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

    #[inline(always)]
    fn interrupt(cs: &Critical, line: Line) {
        trace::record(cs, trace::Event::Interrupt, line.number(), 0);
        interrupt::call_line_handler(cs, line);
        finish_interrupt(cs);
    }

    #[inline(always)]
    fn work(cs: &Critical) {
        job::do_all(cs);
    }

    #[inline(always)]
    fn successor(cs: &Critical) -> &'static Context {
        scheduler::successor(cs)
    }
}

#[inline(always)]
fn finish_interrupt(cs: &Critical) {
    job::do_all_if_allowed(cs);
    trace::record(cs, trace::Event::Return, 0, 0);
}

/// Sets or removes a line's handler. One for the timer's line is never called.
///
/// # Safety
/// `handler(line, argument)` must be sound to call in an interrupt.
pub unsafe fn set_handler(line: Line, handler: Option<Handler>, argument: *mut c_void) {
    // SAFETY: the caller's promise.
    unsafe { interrupt::set_handler(&critical(), line, handler.zip(Some(argument))) };
}

/// A line's handler.
pub fn handler(line: Line) -> Option<Handler> {
    interrupt::handler(&critical(), line)
}

/// Opens or masks a line.
pub fn set_open(line: Line, open: bool) {
    pic::set_open(&critical(), line, open);
}

/// The line whose interrupt is being handled.
pub fn current_line() -> Option<Line> {
    interrupt::line(&critical())
}

/// Turns interrupts off, and returns whether they were on.
#[inline]
pub fn disable() -> bool {
    core::mem::ManuallyDrop::new(critical()).interrupts_were_on()
}

/// Turns interrupts on or off. Turning them on does the jobs, and makes any switch, that have had
/// to wait. In a handler they stay off.
///
/// # Safety
/// To turn them on, the caller must be in no critical section that anything relies on.
pub unsafe fn restore(on: bool) {
    let mut cs = critical();
    if !interrupt::in_handler(&cs) {
        // SAFETY: the caller's promise.
        unsafe { cs.end_with_interrupts(on) };
        scheduler::reschedule(cs);
    }
}
