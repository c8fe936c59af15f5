//! POSIX threads, semaphores and clocks, and programs that have a `main`.
//!
//! A call returns the error number that POSIX.1-2017 gives it. Where that says "undefined", the run
//! ends with a report. Every number is Linux's, and the headers have them too.
//!
//! Imports run down this list:
//!
//! - [`condition`], [`rwlock`], [`mutex`], [`semaphore`], [`barrier`] and [`once`] are the primitives.
//! - [`program`] starts and ends a program, and [`schedule`] changes how its threads run.
//! - [`thread`] has a thread's life, and [`keys`] the destructors at its end.
//! - [`local`] is what a thread has for itself, such as its [`values`] and its [`read_locks`].
//! - [`object`], [`attributes`], [`policy`] and [`time`] serve them all.

mod attributes;
mod barrier;
mod condition;
mod keys;
mod local;
mod mutex;
mod object;
mod once;
mod policy;
mod program;
mod read_locks;
mod rwlock;
mod schedule;
mod semaphore;
mod thread;
mod time;
mod values;

use core::ffi::c_int;

pub use attributes::{Attributes, OfBarrier, OfCondition, OfMutex, OfRwLock, OfThread};
pub use barrier::Barrier;
pub use condition::Condition;
pub use mutex::Mutex;
pub use once::Once;
pub use rwlock::RwLock;
pub use semaphore::Semaphore;

use crate::critical;
use crate::libc::errno::{self, EBUSY, EDEADLK};

/// What most calls come to: nothing, or an error number.
type Outcome = Result<(), c_int>;

/// An outcome as the `pthread_` functions return it.
fn number(outcome: Outcome) -> c_int {
    outcome.err().unwrap_or(0)
}

/// The same for a try, to which a lock that the caller holds is as busy as any other.
fn or_busy(outcome: Outcome) -> c_int {
    if outcome == Err(EDEADLK) { EBUSY } else { number(outcome) }
}

/// An outcome as the older functions return it: -1, with the number in `errno`.
fn or_errno(outcome: Outcome) -> c_int {
    outcome.map_or_else(errno::fail, |()| 0)
}

/// A pointer to where a result is to go. Only C can make one.
#[repr(transparent)]
struct Out<T>(*mut T);

impl<T> Out<T> {
    fn set(&self, value: T) {
        checked!(eos_check::touch_value(self.0, true));
        // SAFETY: the program's promise. A bad pointer faults, and is reported.
        unsafe { self.0.write_volatile(value) };
    }

    fn set_if_wanted(&self, value: T) {
        if !self.0.is_null() {
            self.set(value);
        }
    }
}

/// A pointer to an argument. Only C can make one.
#[repr(transparent)]
struct In<T>(*const T);

impl<T> In<T> {
    fn get(&self) -> T {
        checked!(eos_check::touch_value(self.0, false));
        // SAFETY: as for `Out`.
        unsafe { self.0.read_volatile() }
    }
}
