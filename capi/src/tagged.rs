//! The kinds of object, and the tag that vouches for each.

use eos_core::comm::{Pool, Queue};
use eos_core::scheduling::task::Task;
use eos_core::scheduling::timer::Counter;
use eos_core::sync::{Condition, Event, Mutex, Semaphore};

use crate::in_use::InUse;

/// A kind of object that C sets up before use. Its tag tells that from garbage or a copy.
pub trait Object: InUse + 'static {
    const KIND: &str;
    /// Where its tag lies.
    const TAG_AT: usize;

    fn is_tagged(object: *const Self) -> bool;
    fn tag(&self);
}

/// Gives a type its kind of tag, its name in reports, the path to its tag, and any parts with tags of
/// their own.
macro_rules! object {
    ($type:ident: $number:expr, $kind:literal, $($tag:ident).+ $(, with $($part:ident)+)?) => {
        impl $crate::tagged::Object for $type {
            const KIND: &str = $kind;
            const TAG_AT: usize = core::mem::offset_of!($type, $($tag).+);

            #[inline(always)]
            fn is_tagged(object: *const Self) -> bool {
                const AT: usize = <$type as $crate::tagged::Object>::TAG_AT;
                eos_core::base::tag::Tag::is_valid_in::<AT>(object.cast(), $number)
            }

            fn tag(&self) {
                self.$($tag).+.validate($number);
                $($(self.$part.tag();)+)?
            }
        }
    };
}
pub(crate) use object;

object!(Counter: Counter::KIND, "counter", tag);
object!(Task: 2, "task", tag);
object!(Semaphore: 3, "semaphore", tag);
object!(Queue: 4, "queue", tag, with putsem getsem);
object!(Condition: 5, "condition", tag);
object!(Mutex: 6, "mutex", tag);
object!(Event: 7, "event", tag);
object!(Pool: 8, "pool", tag);
