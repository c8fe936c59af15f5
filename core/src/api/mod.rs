//! The safe Rust API, which the `eos` crate exports.
//!
//! Each type wraps the kernel's object of the same name, and adds only what the compiler can check.
//! Methods take `&'static self` because waiting tasks and timers point to the object.

mod alarm;
mod event;
pub mod interrupt;
mod mutex;
mod pool;
mod print;
mod queue;
mod semaphore;
mod system;
mod task;

use core::ffi::c_void;

pub use alarm::{Alarm, Counter, now};
pub use event::Event;
pub use mutex::{Condition, Mutex, MutexGuard};
pub use pool::{Block, Pool};
pub use print::{__log, __print};
pub use queue::{NoRoom, Queue};
pub use semaphore::Semaphore;
pub use system::{exit, on_failure, reboot};
pub use task::{
    Task, TaskHandle, current_task, sleep, wait_for_release, with_scheduler_locked, yield_now,
};

pub use crate::priority::Priority;
pub use crate::sync::Match;
pub use crate::wait::{TimedOut, Timeout, WaitOrder};

/// Lets a Rust function stand where the kernel expects a C one with an argument.
///
/// # Safety
/// `function` must be a `fn()`.
unsafe extern "C" fn call_function(function: *mut c_void) {
    // SAFETY: the caller's promise.
    unsafe { core::mem::transmute::<*mut c_void, fn()>(function)() }
}

/// The result of a call that was given [`Timeout::Forever`].
#[inline(always)]
fn waited<T, E>(outcome: Result<T, E>) -> T {
    outcome.unwrap_or_else(|_| unreachable!("a wait for ever has timed out"))
}
