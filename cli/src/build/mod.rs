//! From what the user names to a file that boots.

mod cargo;
mod compile;
mod compiler;
mod encoding;
mod git;
mod home;
mod image;
mod lacking;
mod program;
mod source;
mod symbols;

pub use encoding::decode;
pub use home::Home;
pub use image::{Image, Kernel};
pub use program::{DEFAULT_CFLAGS, Program};
