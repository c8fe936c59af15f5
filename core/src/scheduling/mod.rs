//! The middle floor: tasks, and how they run, wait and wake.
//!
//! These files need each other, and whatever exists only for speed lives here. A primitive uses
//! [`wait`] to block, the [`wait_queue`] to wake, and a [`job`] for work that visits many tasks.

pub mod inheritance;
pub mod interrupt;
pub mod job;
mod ready;
pub mod scheduler;
pub mod task;
pub mod timer;
mod turn;
pub mod wait;
pub mod wait_queue;
mod wake;
pub mod walk;

pub(crate) use task::{State, Task};
pub(crate) use timer::SYSTEM_TIMER;
pub use turn::{ticks_to_end_turn, yield_now};
pub(crate) use wait::{Awaitable, Noun};
pub(crate) use wait_queue::{WaitOrder, WaitQueue};
