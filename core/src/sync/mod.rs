//! Synchronisation: semaphores, conditions, mutexes and event flags.

mod condition;
pub(crate) mod event;
pub(crate) mod inheritance;
mod mutex;
mod semaphore;

pub use condition::Condition;
pub use event::{Event, Match};
pub use mutex::Mutex;
pub(crate) use semaphore::Counts;
pub use semaphore::Semaphore;
