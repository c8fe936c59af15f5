//! Synchronisation: semaphores, conditions, mutexes and event flags.

mod condition;
mod event;
mod mutex;
mod semaphore;

pub use condition::{Condition, NOTIFY};
pub use event::{Event, Match};
pub use mutex::{MUTEX, Mutex};
pub use semaphore::{Semaphore, UNIT};
