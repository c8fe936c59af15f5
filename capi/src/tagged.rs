//! The kinds of object, and the tag that vouches for each.

use core::mem::offset_of;

use eos_core::comm::{Pool, Queue};
use eos_core::ground::tag::Tag;
use eos_core::scheduling::task::Task;
use eos_core::scheduling::timer::Counter;
use eos_core::sync::{Condition, Event, Mutex, Semaphore};

use crate::in_use::InUse;

/// A kind of object that C sets up before use. Its tag tells that from garbage or a copy.
pub trait Object: InUse + 'static {
    const KIND: &str;

    fn is_tagged(object: *const Self) -> bool;
    fn tag(&self);
}

macro_rules! objects {
    ($($type:ident: $number:expr, $kind:literal $(, with $($part:ident)+)?;)*) => {$(
        impl Object for $type {
            const KIND: &str = $kind;

            #[inline(always)]
            fn is_tagged(object: *const Self) -> bool {
                Tag::is_valid_in::<{ offset_of!($type, tag) }>(object.cast(), $number)
            }

            fn tag(&self) {
                self.tag.validate($number);
                $($(self.$part.tag();)+)?
            }
        }
    )*};
}

objects! {
    Counter: Counter::KIND, "counter";
    Task: 2, "task";
    Semaphore: 3, "semaphore";
    Queue: 4, "queue", with putsem getsem;
    Condition: 5, "condition";
    Mutex: 6, "mutex";
    Event: 7, "event";
    Pool: 8, "pool";
}
