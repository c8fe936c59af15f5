//! Device interrupts, and critical sections.
//!
//! A handler runs on the kernel's stack with interrupts off. It may make any call that does not wait,
//! except on a mutex. The kernel acknowledges the interrupt.
//!
//! The kernel also implements the [`critical-section`](https://docs.rs/critical-section) crate's
//! interface, so libraries that are built on it work.
//!
//! A handler has to serve its device. The keyboard, for one, is silent until its byte is read:
//!
//! ```no_run
//! # // keys: q w e
//! use eos::{Queue, Timeout, WaitOrder, device::Port, interrupt, println};
//!
//! const KEYBOARD: interrupt::Line = interrupt::Line::new(1);
//! // SAFETY: they are only read, which touches no memory.
//! const PORTS: [Port<u8>; 2] = unsafe { [Port::new(0x60), Port::new(0x64)] };
//! static PRESSED: Queue<u8, 16> = Queue::new(WaitOrder::Fifo);
//!
//! fn take_codes() {
//!     let [data, status] = PORTS;
//!     while status.read() & 1 != 0 {
//!         // Higher codes are for keys that go up.
//!         if let code @ ..0x80 = data.read() {
//!             _ = PRESSED.try_send(code, Timeout::NoWait);
//!         }
//!     }
//! }
//!
//! KEYBOARD.set_handler(take_codes);
//! KEYBOARD.enable();
//! interrupt::free(take_codes); // A byte may be there already.
//!
//! println!("press Q, W and E");
//! (0..3).for_each(|_| println!("key {}", PRESSED.receive()));
//! KEYBOARD.remove_handler();
//! ```
//! ```text
//! press Q, W and E
//! key 16
//! key 17
//! key 18
//! ```

use core::ffi::c_void;
use core::{fmt, mem, ptr};

use crate::slot::Slot;
use eos_system::interrupt;

static HANDLERS: [Slot; interrupt::Line::COUNT] = [const { Slot::new() }; _];

/// A device's interrupt request line.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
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
    #[must_use]
    pub fn current() -> Option<Self> {
        interrupt::current_line().filter(|&line| line != interrupt::Line::TIMER).map(Self)
    }

    /// Its number.
    #[must_use]
    pub const fn get(self) -> u8 {
        self.0.number() as u8
    }

    /// Has `handler` called for each of its interrupts, and drops any earlier one.
    ///
    /// A handler that captures more than 32 bytes does not compile: pass it in a `Box`, or as a
    /// `&'static mut`.
    pub fn set_handler<F: FnMut() + Send + 'static>(self, handler: F) {
        unsafe extern "C" fn call<F: FnMut()>(_line: i8, slot: *mut c_void) {
            // SAFETY: the slot holds an `F` for as long as the line has this function, except
            // during this call. Handlers have interrupts off, so none begins within another.
            unsafe {
                if size_of::<F>() == 0 && !mem::needs_drop::<F>() {
                    // With nothing to overwrite or to drop, it can save the trip out of the slot.
                    (*ptr::dangling_mut::<F>())();
                } else {
                    (*slot.cast::<Slot>()).call::<F>();
                }
            }
        }

        let slot = &HANDLERS[self.0.number()];
        // SAFETY: the function is the one for this type.
        slot.fill(handler, || unsafe {
            interrupt::set_handler(self.0, Some(call::<F>), ptr::from_ref(slot).cast_mut().cast());
        });
    }

    /// Removes its handler, and drops that.
    pub fn remove_handler(self) {
        // SAFETY: nothing will be called.
        let remove = || unsafe { interrupt::set_handler(self.0, None, ptr::null_mut()) };
        HANDLERS[self.0.number()].clear(remove);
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

impl fmt::Debug for Line {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Line").field(&self.get()).finish()
    }
}

impl fmt::Display for Line {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.get().fmt(formatter)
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
