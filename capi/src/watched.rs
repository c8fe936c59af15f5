//! The kinds of object that the checker keeps from stray writes.

use core::ptr::with_exposed_provenance as at;

use eos_check::memory::object::{self, Kind};
use eos_core::base::misuse::address;
use eos_core::scheduling::task::Task;
use eos_core::time::alarm::Alarm;
use eos_hal::Stack;

use crate::critical;
use crate::in_use::InUse;
use crate::tagged::Object;

/// An object that has just been set up.
pub fn object<T: Object>(object: &T) {
    let kind = &const {
        Kind {
            noun: T::KIND,
            when_in_use: T::WHEN_IN_USE,
            bytes: size_of::<T>(),
            exists: |address| T::is_tagged(at(address)),
            // SAFETY: its tag vouches for it.
            is_in_use: |cs, address| unsafe { (*at::<T>(address)).is_in_use(cs) },
        }
    };
    object::watch(address(object), kind);
}

/// A task that has claimed its stack. Once it has ended, the program may use both as it likes.
pub fn task(task: &Task, stack: *mut [u8]) {
    static TASK: Kind = Kind {
        noun: "task",
        when_in_use: "a live task",
        bytes: size_of::<Task>(),
        // SAFETY: as above.
        exists: |address| unsafe {
            Task::is_tagged(at(address)) && (*at::<Task>(address)).is_in_use(&critical())
        },
        is_in_use: |_, _| true,
    };
    static STACK: Kind = Kind {
        noun: "stack",
        when_in_use: "the stack of a live task",
        bytes: 4,
        // SAFETY: the memory has been a stack.
        exists: |bottom| unsafe {
            Stack::is_in_use(core::ptr::slice_from_raw_parts_mut(at::<u8>(bottom).cast_mut(), 8))
        },
        is_in_use: |_, _| true,
    };

    object::watch(address(task), &TASK);
    object::watch(stack.addr().next_multiple_of(4), &STACK);
}

/// An alarm that has been set.
pub fn alarm(alarm: &Alarm) {
    static ALARM: Kind = Kind {
        noun: "alarm",
        when_in_use: "an alarm that is set",
        bytes: size_of::<Alarm>(),
        // SAFETY: the memory has been an alarm, and may be garbage for this question.
        exists: |address| unsafe { (*at::<Alarm>(address)).is_set() },
        is_in_use: |_, _| true,
    };

    object::watch(address(alarm), &ALARM);
}
