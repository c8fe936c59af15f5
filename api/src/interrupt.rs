//! Device interrupts, and critical sections.
//!
//! A handler runs on the kernel's stack with interrupts off. It may make any call that does not wait,
//! except on a mutex. The kernel acknowledges the interrupt.
//!
//! The kernel also implements the [`critical-section`](https://docs.rs/critical-section) crate's
//! interface, so libraries that are built on it work.
//!
//! ```no_run
//! # use eos::*;
//! const KEYBOARD: interrupt::Line = interrupt::Line::new(1);
//! static KEY_PRESSED: Semaphore = Semaphore::new(0, WaitOrder::Fifo);
//!
//! KEYBOARD.set_handler(|| KEY_PRESSED.release());
//! KEYBOARD.enable();
//! ```

use core::ffi::c_void;

use crate::call_function;
use eos_core::scheduling::interrupt;

/// A device's interrupt request line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line(interrupt::Line);

impl Line {
    /// The line with this number.
    ///
    /// # Panics
    /// Unless it is from 1 to 15: line 0 is the kernel's. In a constant, that is a compile error.
    #[track_caller]
    pub const fn new(number: u8) -> Self {
        match interrupt::Line::new(number as u32) {
            Some(line) if number != 0 => Self(line),
            _ => panic!("invalid interrupt line: it must be from 1 to 15"),
        }
    }

    /// The device's line whose interrupt is being handled, if any.
    pub fn current() -> Option<Self> {
        interrupt::current_line().filter(|&line| line != interrupt::Line::TIMER).map(Self)
    }

    /// Its number.
    pub const fn get(self) -> u8 {
        self.0.number() as u8
    }

    /// Has `handler` called for each of its interrupts.
    pub fn set_handler(self, handler: fn()) {
        unsafe extern "C" fn call(_line: i8, function: *mut c_void) {
            // SAFETY: the argument is the `fn()` below.
            unsafe { call_function(function) }
        }
        // SAFETY: a `fn()` is safe to call anywhere.
        unsafe { interrupt::set_handler(self.0, Some(call), handler as *mut _) };
    }

    /// Removes its handler.
    pub fn remove_handler(self) {
        // SAFETY: nothing will be called.
        unsafe { interrupt::set_handler(self.0, None, core::ptr::null_mut()) };
    }

    /// Lets its interrupts through. Lines start masked.
    pub fn enable(self) {
        interrupt::set_open(self.0, true);
    }

    /// Masks it.
    pub fn disable(self) {
        interrupt::set_open(self.0, false);
    }
}

/// Runs `work` with interrupts off, and then puts them back as they were.
///
/// No call within it may wait. A switch that it causes happens when it ends.
pub fn free<T>(work: impl FnOnce() -> T) -> T {
    critical_section::with(|_| work())
}

struct InterruptsOff;

critical_section::set_impl!(InterruptsOff);

// SAFETY: there is one core, no task is switched out while interrupts are off, and no safe call
// turns them on.
unsafe impl critical_section::Impl for InterruptsOff {
    unsafe fn acquire() -> bool {
        interrupt::disable()
    }

    unsafe fn release(were_on: bool) {
        // SAFETY: they were on only if this is the outermost section.
        unsafe { interrupt::restore(were_on) };
    }
}
