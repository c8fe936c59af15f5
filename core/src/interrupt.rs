//! Interrupts: the tick, the application's handlers, and its own critical sections.

use core::ffi::c_void;

pub use eos_hal::Line;
use eos_hal::context::Context;
pub(crate) use eos_hal::interrupt::in_handler;
use eos_hal::{Critical, Exception, Guarded, Kernel, interrupt, pic};

use crate::list::Node;
use crate::timer::SYSTEM_TIMER;
use crate::{critical, report, scheduler, trace};

/// A line's handler.
pub type Handler = unsafe extern "C" fn(line: i8, argument: *mut c_void);

static HANDLERS: [Guarded<(Option<Handler>, *mut c_void)>; Line::COUNT] =
    [const { Guarded::new((None, core::ptr::null_mut())) }; Line::COUNT];

/// The kernel, as the machine sees it.
pub struct Eos;

impl Kernel for Eos {
    #[inline(always)]
    fn tick(cs: &Critical) -> &'static Context {
        trace::enter(cs, Some(Line::TIMER));
        let (due, task) = (SYSTEM_TIMER.advance(cs), scheduler::current(cs));
        if due || !task.is_alone(cs) {
            return eventful_tick(due, cs);
        }
        trace::leave(cs, None);
        &task.context
    }

    #[inline(always)]
    fn interrupt(cs: &Critical, line: Line) {
        trace::enter(cs, Some(line));
        if let (Some(handler), argument) = HANDLERS[line.number()].get(cs) {
            let argument = argument.expose_provenance();
            // SAFETY: this is an interrupt, and the caller of `set_handler` vouched for the call.
            unsafe { interrupt::call_handler(cs, handler as *const (), line.number(), argument) };
        }
    }

    #[inline(always)]
    fn successor(cs: &Critical) -> &'static Context {
        scheduler::successor(cs)
    }

    fn exception(cs: &Critical, exception: Exception) -> ! {
        report::exception(cs, exception)
    }
}

/// The rest of a tick on which timers may be due, or the running task has equals.
#[inline(never)]
fn eventful_tick(due: bool, cs: &Critical) -> &'static Context {
    if due {
        // An overflow may have damaged the timers, so look before following them.
        scheduler::current(cs).check_stack(cs);
        SYSTEM_TIMER.expire_due(cs);
    }
    scheduler::rotate(cs);
    scheduler::successor(cs)
}

/// Sets or removes a line's handler. One for the timer's line is never called.
///
/// # Safety
/// `handler(line, argument)` must be sound to call in an interrupt.
pub unsafe fn set_handler(line: Line, handler: Option<Handler>, argument: *mut c_void) {
    HANDLERS[line.number()].set(&critical(), (handler, argument));
}

/// A line's handler.
pub fn handler(line: Line) -> Option<Handler> {
    HANDLERS[line.number()].get(&critical()).0
}

/// Opens or masks a line.
pub fn set_open(line: Line, open: bool) {
    pic::set_open(&critical(), line, open);
}

/// The line whose interrupt is being handled.
pub fn current_line() -> Option<Line> {
    interrupt::line(&critical())
}

/// Whether any open line has a handler.
pub(crate) fn any_expected(cs: &Critical) -> bool {
    let mut lines = (0..).map_while(Line::new);
    lines.any(|line| HANDLERS[line.number()].get(cs).0.is_some() && pic::is_open(cs, line))
}

/// Turns interrupts off, and returns whether they were on.
#[inline]
pub fn disable() -> bool {
    core::mem::ManuallyDrop::new(critical()).interrupts_were_on()
}

/// Turns interrupts on or off. Turning them on makes any switch that has had to wait.
/// In a handler they stay off.
///
/// # Safety
/// To turn them on, the caller must be in no critical section that anything relies on.
pub unsafe fn restore(on: bool) {
    let mut cs = critical();
    if !in_handler(&cs) {
        // SAFETY: the caller's promise.
        unsafe { cs.end_with_interrupts(on) };
        scheduler::reschedule(&cs);
    }
}
