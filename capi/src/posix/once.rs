//! `pthread_once`: the first caller calls the function, and the others wait until that has returned.

use core::ffi::c_int;

use eos_core::ground::tag::Tag;
use eos_core::ground::timeout::Timeout;
use eos_core::scheduling::scheduler;
use eos_core::scheduling::wait::{self, Noun};
use eos_hal::{Critical, Guarded};

use super::critical;
use super::object::{Primitive, are_zero};
use super::waiters::Waiters;
use crate::in_use::{InUse, has_waiters};
use crate::object::Pointer;
use crate::tagged::object;

export!(pthread_once);

const FIRST_CALL: Noun = Noun { words: "the return of its function", letter: b'o', offset: 0 };

#[repr(C)]
pub struct Once {
    waiters: Waiters,
    tag: Tag,
    has_begun: Guarded<bool>,
    is_done: Guarded<bool>,
}

object!(Once: 0x14, "once control", tag);

impl Primitive for Once {
    fn from_initialiser(words: &[u32]) -> Option<Self> {
        let [has_begun, is_done] = [const { Guarded::new(false) }; _];
        are_zero(words).then_some(Self {
            waiters: Waiters::new(),
            tag: Tag::blank(),
            has_begun,
            is_done,
        })
    }
}

impl InUse for Once {
    fn is_in_use(&self, cs: &Critical) -> bool {
        has_waiters(cs, &self.waiters)
    }
}

extern "C" fn pthread_once(once: Pointer<Once>, function: Option<extern "C" fn()>) -> c_int {
    let call = call!(pthread_once);
    let function = function.unwrap_or_else(|| once.invalid("function", 0, "a function", call));
    let (once, cs) = (once.open(call), critical());
    if once.has_begun.replace(&cs, true) {
        let attempt = |_: &_, cs: &_| once.is_done.get(cs).then_some(());
        _ = wait::until(&cs, &once.waiters, &FIRST_CALL, Timeout::Forever, call, attempt);
        return 0;
    }
    drop(cs);
    function();
    let cs = critical();
    once.is_done.set(&cs, true);
    once.waiters.wake_all(&cs);
    scheduler::reschedule(cs);
    0
}
