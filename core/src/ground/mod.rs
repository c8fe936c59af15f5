//! The lowest floor: plain data, which knows nothing of tasks.

pub mod call;
pub mod list;
pub mod misuse;
pub mod priority;
pub mod tag;
pub mod timeout;
pub mod trace;
