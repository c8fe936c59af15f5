//! What an application does with interrupts: its handlers, and its own critical sections.

use core::ffi::c_void;

use eos_core::scheduling::scheduler;
pub use eos_hal::{Handler, Line};
use eos_hal::{interrupt, pic};

use crate::critical;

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

/// Turns interrupts on or off. Turning them on does the deferred work, and makes any switch, that have had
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
