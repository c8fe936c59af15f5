//! The PC: a 486 or later in ring 0, with its classic devices.

pub mod apic;
mod bytes;
pub mod context;
pub mod cpu;
pub mod device;
pub mod fault;
pub mod interrupt;
pub mod keyboard;
pub mod machine;
pub mod memory;
pub mod pic;
pub mod pit;
pub mod rewind;
pub mod screen;
pub mod serial;
pub mod step;
mod tables;
mod vectors;
mod x87;

use crate::{Coroner, Critical, Kernel, Pace};
use context::Context;

/// Sets up the CPU and the interrupt controllers, with every line masked and the timer stopped.
/// The caller becomes the context `nobody`, which stands for code that is no task's.
///
/// # Safety
/// Call once, on the [kernel stack](interrupt::STACK), after [`memory::init`].
pub unsafe fn init<K: Kernel, C: Coroner>(cs: &Critical, nobody: &'static Context, pace: Pace) {
    // SAFETY: the caller's promise.
    unsafe {
        context::init(cs, nobody);
        tables::init::<K, C>(cs, pace);
        x87::init();
        pic::init(cs);
    }
}
