//! From what the user names to a file that boots.

mod cargo;
mod compile;
mod git;
mod home;
mod image;
mod lacking;
mod program;
mod symbols;

pub use compile::encoding;
pub use home::Home;
pub use image::{Image, Kernel};
pub use program::{DEFAULT_CFLAGS, Program};
