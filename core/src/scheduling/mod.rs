//! The middle floor: tasks, and how they run, wait and wake. These files need each other.
//!
//! | File | Answers |
//! |---|---|
//! | [`wait`] | How does a task block, and how is it woken? Start here |
//! | [`scheduler`], `ready`, `time_slice` | Who runs next, and when may the CPU be switched? |
//! | [`task`] | What is a task, from its creation to its end? |
//! | [`wait_queue`], [`wake_all`] | In which order are waiters woken, and how all of them at once? |
//! | [`timer`] | How do timeouts, sleeps and alarms expire? |
//! | [`inheritance`] | At which priority does the owner of a lock run? |
//! | [`deferred`], [`interrupt`] | How is long work done without keeping interrupts off? |

pub mod deferred;
pub mod inheritance;
pub mod interrupt;
mod ready;
pub mod scheduler;
pub mod task;
mod time_slice;
pub mod timer;
pub mod wait;
pub mod wait_queue;
pub mod wake_all;

pub(crate) use task::{State, Task};
pub use time_slice::{ticks_left_in_slice, yield_now, yield_to};
pub(crate) use timer::SYSTEM_TIMER;
pub(crate) use wait::{Awaitable, Reason};
pub(crate) use wait_queue::{WaitOrder, WaitQueue};
pub use wake_all::wake_all;
