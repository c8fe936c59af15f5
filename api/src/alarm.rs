use core::ffi::c_void;
use core::{fmt, ptr};

use eos_core::scheduling::timer::{self, SYSTEM_TIMER};
use eos_core::time::alarm;
use eos_hal::Guarded;

use crate::slot::Slot;
use crate::{announce, critical};

/// A count of the application's own events, on which [`Alarm`]s can be set.
///
/// ```no_run
/// # use eos::{println, *};
/// static LAPS: Counter = Counter::new(0);
/// static PIT_STOP: Alarm = Alarm::new();
///
/// PIT_STOP.repeat_on(&LAPS, 20, || println!("pit stop in lap {}", LAPS.tick()));
/// (0..50).for_each(|_| LAPS.trigger());
/// ```
/// ```text
/// pit stop in lap 20
/// pit stop in lap 40
/// ```
pub struct Counter(timer::Counter);

impl Counter {
    /// A counter that stands at `tick`.
    pub const fn new(tick: u32) -> Self {
        Self(timer::Counter::new(tick))
    }

    /// Advances it by one, and calls the handlers that are then due. Handlers may call this.
    #[track_caller]
    pub fn trigger(&'static self) {
        announce(&"Counter::trigger");
        self.0.trigger();
    }

    /// Where it stands. It wraps.
    #[must_use]
    pub fn tick(&self) -> u32 {
        self.0.now()
    }
}

impl Default for Counter {
    fn default() -> Self {
        Self::new(0)
    }
}

impl fmt::Debug for Counter {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Counter").field("tick", &self.tick()).finish_non_exhaustive()
    }
}

/// A call that is to be made some ticks from now, once or again and again.
///
/// The handler runs with interrupts off, before any task. It may make any call that does not wait,
/// except on a mutex, and may set or cancel its own alarm. Alarms that are due together fire in the
/// order in which they were set.
///
/// ```no_run
/// # use eos::*;
/// static BELL: Alarm = Alarm::new();
/// static RUNG: Semaphore = Semaphore::new(0, WaitOrder::Fifo);
///
/// BELL.set(10, || RUNG.release());
/// RUNG.acquire();
/// assert_eq!(now(), 10);
/// ```
///
/// The alarm keeps the handler, and drops it once it is done with, replaced or cancelled. A handler
/// that captures more than 32 bytes does not compile: pass it in a `Box`, or as a `&'static mut`.
pub struct Alarm {
    alarm: alarm::Alarm,
    handler: Slot,
    /// The counter and the ticks of its last setting.
    interval: Guarded<Option<(&'static timer::Counter, u32)>>,
}

impl Alarm {
    /// An alarm that is not set.
    pub const fn new() -> Self {
        Self { alarm: alarm::Alarm::new(), handler: Slot::new(), interval: Guarded::new(None) }
    }

    /// Calls `handler` in `ticks` ticks of the system timer, in place of any earlier setting.
    /// Zero ticks only cancels.
    #[track_caller]
    pub fn set<F: FnOnce() + Send + 'static>(&'static self, ticks: u32, handler: F) {
        announce(&"Alarm::set");
        // SAFETY: the function is the one for this type.
        unsafe { self.replace(&SYSTEM_TIMER, ticks, handler, Self::fire_once::<F>) };
    }

    /// As [`set`](Self::set), in ticks of `counter`.
    #[track_caller]
    pub fn set_on<F>(&'static self, counter: &'static Counter, ticks: u32, handler: F)
    where
        F: FnOnce() + Send + 'static,
    {
        announce(&"Alarm::set_on");
        // SAFETY: the function is the one for this type.
        unsafe { self.replace(&counter.0, ticks, handler, Self::fire_once::<F>) };
    }

    /// As [`set`](Self::set), and then every `ticks` ticks until it is cancelled or set anew.
    /// Each call is counted from the tick on which the last was due, so they never drift.
    ///
    /// ```no_run
    /// # use eos::{println, *};
    /// static METRONOME: Alarm = Alarm::new();
    ///
    /// let mut beat = 0;
    /// METRONOME.repeat(4, move || {
    ///     beat += 1;
    ///     println!("beat {beat} at tick {}", now());
    /// });
    /// sleep(10);
    /// METRONOME.cancel();
    /// ```
    /// ```text
    /// beat 1 at tick 4
    /// beat 2 at tick 8
    /// ```
    #[track_caller]
    pub fn repeat<F: FnMut() + Send + 'static>(&'static self, ticks: u32, handler: F) {
        announce(&"Alarm::repeat");
        // SAFETY: the function is the one for this type.
        unsafe { self.replace(&SYSTEM_TIMER, ticks, handler, Self::fire_and_repeat::<F>) };
    }

    /// As [`repeat`](Self::repeat), in ticks of `counter`.
    #[track_caller]
    pub fn repeat_on<F>(&'static self, counter: &'static Counter, ticks: u32, handler: F)
    where
        F: FnMut() + Send + 'static,
    {
        announce(&"Alarm::repeat_on");
        // SAFETY: the function is the one for this type.
        unsafe { self.replace(&counter.0, ticks, handler, Self::fire_and_repeat::<F>) };
    }

    /// Cancels it, if it is set.
    #[track_caller]
    pub fn cancel(&'static self) {
        announce(&"Alarm::cancel");
        // SAFETY: nothing will be called.
        self.handler.clear(|| unsafe { self.alarm.set(&SYSTEM_TIMER, 0, None, ptr::null_mut()) });
    }

    /// # Safety
    /// `fire` must be one of the two below, for `F`.
    unsafe fn replace<F: Send + 'static>(
        &'static self,
        counter: &'static timer::Counter,
        ticks: u32,
        handler: F,
        fire: alarm::Handler,
    ) {
        if ticks == 0 {
            return self.cancel();
        }
        self.handler.fill(handler, || {
            self.interval.set(&critical(), Some((counter, ticks)));
            // SAFETY: the caller's promise, and the slot has just been filled.
            unsafe { self.arm(fire) };
        });
    }

    /// # Safety
    /// `fire` must be for the handler in the slot. Whatever changes that sets the kernel's alarm anew.
    unsafe fn arm(&'static self, fire: alarm::Handler) {
        if let Some((counter, ticks)) = self.interval.get(&critical()) {
            let this = ptr::from_ref(self).cast_mut().cast();
            // SAFETY: the caller's promise.
            unsafe { self.alarm.set(counter, ticks, Some(fire), this) };
        }
    }

    unsafe extern "C" fn fire_once<F: FnOnce()>(this: *mut c_void) {
        // SAFETY: `arm` passed a static alarm that holds an `F`, and this is a handler.
        let handler = unsafe { (*this.cast::<Self>()).handler.take::<F>() };
        handler();
    }

    unsafe extern "C" fn fire_and_repeat<F: FnMut()>(this: *mut c_void) {
        // SAFETY: as above, and it is armed again only if it holds the `F` still.
        unsafe {
            let this = &*this.cast::<Self>();
            if this.handler.call::<F>() {
                // A counter stands still while its alarms fire, however long they take.
                this.arm(Self::fire_and_repeat::<F>);
            }
        }
    }
}

impl Default for Alarm {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Alarm {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let is_set = self.alarm.is_set();
        formatter.debug_struct("Alarm").field("is_set", &is_set).finish_non_exhaustive()
    }
}
