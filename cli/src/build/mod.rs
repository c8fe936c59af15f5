//! From what the user names to a file that boots.

mod arguments;
mod cargo;
mod checked;
mod compile;
mod compiler;
mod dependencies;
mod elf;
mod git;
mod home;
mod host_tests;
mod image;
mod install;
mod lacking;
mod link;
mod program;
mod progress;
mod source;
mod start;
mod symbols;
mod warnings;
mod workspace;

pub use checked::{has_unseen_atomics, unseen_memory};
pub use compile::Diagnosed;
pub use git::prepare_for_cargo;
pub use home::Home;
pub use host_tests::serve_cargo;
pub use image::{Image, Kernel, Language};
pub use install::install;
pub use program::Program;
