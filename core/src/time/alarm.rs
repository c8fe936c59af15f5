//! Alarms: timers that call the application.

use core::ffi::c_void;
use core::mem::offset_of;
use core::num::NonZero;

use eos_hal::interrupt;

use crate::base::{Critical, Guarded, Tag, address, critical};
use crate::scheduling::timer::{Counter, Timer};

/// The kind in an alarm's tag. Counters, threads and the C front's objects have others.
const KIND: u8 = 0;

/// An alarm's handler.
pub type Handler = unsafe extern "C" fn(argument: *mut c_void);

/// A call that is to be made on a given tick of a counter. In C it needs no initialising.
#[repr(C)]
pub struct Alarm {
    /// Valid only while the alarm is set. At other times the rest may be garbage.
    tag: Tag,
    timer: Timer,
    handler: Guarded<*const ()>,
    argument: Guarded<*mut c_void>,
}

impl Alarm {
    /// An alarm that is not set.
    pub const fn new() -> Self {
        // SAFETY: zero is a value of every field, or this would not compile.
        const { unsafe { core::mem::zeroed() } }
    }

    /// Replaces the alarm's setting: it calls `handler(argument)` once, `ticks` from now.
    /// Zero ticks or no handler only cancels it.
    ///
    /// # Safety
    /// That call must be sound in an interrupt.
    pub unsafe fn set(
        &'static self,
        counter: &'static Counter,
        ticks: u32,
        handler: Option<Handler>,
        argument: *mut c_void,
    ) {
        let cs = &critical();
        if self.is_set() {
            self.tag.invalidate();
            self.timer.cancel(cs);
        }
        if let (Some(ticks), Some(handler)) = (NonZero::new(ticks), handler) {
            self.tag.validate(KIND);
            self.handler.set(cs, handler as *const ());
            self.argument.set(cs, argument);
            self.timer.init(cs, Self::fire);
            // For `fire`, which finds the alarm from its timer.
            address(self);
            counter.arm(cs, &self.timer, ticks);
        }
    }

    /// Whether it is set. It may be garbage.
    pub fn is_set(&self) -> bool {
        Tag::is_valid(&self.tag, KIND)
    }

    fn fire(timer: &'static Timer, cs: &Critical) {
        // SAFETY: only an alarm's timer is given this function. Timers expire on the kernel stack, and the
        // caller of `set` vouched for the call.
        unsafe {
            let alarm: &Self = timer.owner(offset_of!(Self, timer));
            alarm.tag.invalidate();
            let argument = alarm.argument.get(cs).expose_provenance();
            interrupt::call_handler(cs, alarm.handler.get(cs), argument, 0);
        }
    }
}
