//! Communication: message queues, and pools of blocks for what is too large to copy.

mod pool;
mod queue;

pub use pool::Pool;
pub use queue::Queue;
