use core::ptr::null_mut;

use crate::call_function;
use eos_core::scheduling::timer::{self, SYSTEM_TIMER};
use eos_core::time::alarm;

/// The number of the present tick. It wraps.
pub fn now() -> u32 {
    SYSTEM_TIMER.now()
}

/// A count of the application's own events, on which [`Alarm`]s can be set.
pub struct Counter(timer::Counter);

impl Counter {
    /// A counter that stands at `tick`.
    pub const fn new(tick: u32) -> Self {
        Self(timer::Counter::new(tick))
    }

    /// Advances it by one, and calls the handlers that are then due. Handlers may call this.
    pub fn trigger(&'static self) {
        self.0.trigger();
    }

    /// Where it stands. It wraps.
    pub fn tick(&self) -> u32 {
        self.0.now()
    }
}

/// A call that is to be made once, some ticks from now.
///
/// The handler runs with interrupts off, before any task. It may make any call that does not wait,
/// except on a mutex. Alarms that are due together fire in the order in which they were set.
///
/// ```no_run
/// # use eos::*;
/// static BELL: Alarm = Alarm::new();
/// static RUNG: Semaphore = Semaphore::new(0, WaitOrder::Fifo);
///
/// BELL.set(10, || RUNG.release());
/// RUNG.acquire();
/// ```
pub struct Alarm(alarm::Alarm);

impl Alarm {
    /// An alarm that is not set.
    #[expect(clippy::new_without_default, reason = "only a static is of any use")]
    pub const fn new() -> Self {
        Self(alarm::Alarm::new())
    }

    /// Calls `handler` in `ticks` ticks of the system timer, in place of any earlier setting.
    /// Zero ticks only cancels.
    pub fn set(&'static self, ticks: u32, handler: fn()) {
        // SAFETY: the argument is a `fn()`, which is safe to call anywhere.
        unsafe { self.0.set(&SYSTEM_TIMER, ticks, Some(call_function), handler as *mut _) };
    }

    /// As [`set`](Self::set), in ticks of `counter`.
    pub fn set_on(&'static self, counter: &'static Counter, ticks: u32, handler: fn()) {
        // SAFETY: the argument is a `fn()`, which is safe to call anywhere.
        unsafe { self.0.set(&counter.0, ticks, Some(call_function), handler as *mut _) };
    }

    /// Cancels it, if it is set.
    pub fn cancel(&'static self) {
        // SAFETY: nothing will be called.
        unsafe { self.0.set(&SYSTEM_TIMER, 0, None, null_mut()) };
    }
}
