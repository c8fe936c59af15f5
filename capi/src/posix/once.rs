//! `pthread_once`: the first caller calls the function, and the others wait until that has returned.

use core::ffi::c_int;

#[cfg(feature = "trace")]
use eos_check::walk::Usage;
use eos_core::base::tag::Tag;
use eos_core::scheduling::wait::{self, Reason};
use eos_core::scheduling::wait_queue::{WaitOrder, WaitQueue};
use eos_core::scheduling::{scheduler, wake_all};
use eos_hal::{Critical, Guarded};

use super::critical;
use super::object::{Primitive, are_zero};
use crate::in_use::{InUse, has_waiters};
use crate::object::Pointer;
use crate::tagged::object;

export!(pthread_once);

const FIRST_CALL: Reason = Reason { words: "the return of its function", letter: b'o', offset: 0 };

#[repr(C)]
pub struct Once {
    /// First, so that reports name the whole.
    waiters: WaitQueue,
    tag: Tag,
    has_begun: Guarded<bool>,
    is_done: Guarded<bool>,
}

object!(Once: 0x14, "once control", tag);

impl Primitive for Once {
    fn from_initialiser(words: &[u32]) -> Option<Self> {
        let [has_begun, is_done] = [const { Guarded::new(false) }; _];
        are_zero(words).then_some(Self {
            waiters: WaitQueue::new(WaitOrder::Fifo),
            tag: Tag::blank(),
            has_begun,
            is_done,
        })
    }

    #[cfg(feature = "trace")]
    fn offer(&self, cs: &Critical) -> u8 {
        (self.has_begun.get(cs) == self.is_done.get(cs)).into()
    }

    #[cfg(feature = "trace")]
    fn usage(&self, cs: &Critical) -> Usage {
        if self.is_done.get(cs) { Usage::Read } else { Usage::Write }
    }
}

impl InUse for Once {
    fn is_in_use(&self, cs: &Critical) -> bool {
        has_waiters(cs, &self.waiters)
    }
}

extern "C" fn pthread_once(control: Pointer<Once>, function: Option<extern "C" fn()>) -> c_int {
    checked!(super::object::need::<Once>(control.address(), 1));
    let call = call!(pthread_once);
    let function = function.unwrap_or_else(|| control.invalid("function", 0, "a function", call));
    let (once, cs) = (control.open(call), critical());
    if once.has_begun.replace(&cs, true) {
        if !once.is_done.get(&cs) {
            _ = wait::until(&once.waiters, cs, &FIRST_CALL, None, call, |_, cs, _| {
                once.is_done.get(cs)
            });
        }
        checked!(eos_check::order::acquire(eos_core::base::address(once)));
        return 0;
    }
    drop(cs);
    function();
    checked!(control.open(call.announce()););
    let cs = critical();
    checked!(eos_check::order::release(eos_core::base::address(once)));
    once.is_done.set(&cs, true);
    wake_all(&cs, &once.waiters);
    scheduler::reschedule(cs);
    0
}
