//! An image running under QEMU.

mod console;
mod input;
mod qemu;
mod run;
mod settings;
mod watchdog;

pub use console::Console;
pub use input::input_was_asked_for;
pub use qemu::{DEBUG_SOCKET, Probe, Qemu};
pub use run::{POLL, Run};
pub use settings::{Clock, DEFAULT_MEMORY, Settings, number};
pub use watchdog::Watchdog;
