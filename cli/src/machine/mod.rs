//! An image running under QEMU.

mod console;
mod ending;
mod expected;
mod input;
mod lull;
mod monitor;
mod number;
mod qemu;
mod relay;
mod run;
mod seed;
mod serial;
mod settings;
mod watchdog;
mod wiring;
mod words;

pub use console::Console;
pub use ending::{Ending, LastLine, Notice, Ran, Report, Step};
pub use input::input_was_asked_for;
pub use number::number;
pub use qemu::{DEBUG_SOCKET, Probe, Qemu};
pub use run::{POLL, Run};
pub use seed::{Hang, Order, Seed};
pub use settings::{Clock, DEFAULT_SEEDED_TICKS, Orders, Settings};
pub use watchdog::Watchdog;
