//! Time: alarms, sleeping, and periodic tasks.

pub mod alarm;
mod period;
mod sleep;

pub use period::{is_waiting_for_release, wait_for_release};
pub use sleep::sleep;
