//! The PC: a 486 or later in ring 0, with its classic devices.
//!
//! Among the files of the CPU's own part, imports run down this list: `tables`, `fault`, `vectors`,
//! `handler`, `x87`, `context`, `kernel_stack`.

pub mod apic;
mod bytes;
pub mod context;
pub mod cpu;
pub mod device;
pub mod fault;
mod handler;
mod kernel_stack;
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

use crate::{Critical, FaultHandler, Kernel, Pace};
use context::Context;

/// Interrupts, as the kernel sees them.
pub mod interrupt {
    pub use super::handler::*;
    pub use super::kernel_stack::*;
    pub use super::vectors::work;
}

/// Sets up the CPU and the interrupt controllers, with every line masked and the timer stopped.
/// The caller becomes the context `nobody`, which stands for code that is no task's.
///
/// # Safety
/// Call once, on the [kernel stack](interrupt::STACK), after [`memory::init`].
pub unsafe fn init<K: Kernel, C: FaultHandler>(
    cs: &Critical,
    nobody: &'static Context,
    pace: Pace,
) {
    // SAFETY: the caller's promise.
    unsafe {
        context::init(cs, nobody);
        tables::init::<K, C>(cs, pace);
        x87::init();
        pic::init(cs);
    }
}
