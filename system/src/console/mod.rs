//! The console: COM1, mirrored on the screen.
//!
//! A call formats its [`Text`] on its own stack, and copies it into a ring in one step, so that texts
//! never mix. The ring is emptied in short steps by whoever can spare the time: the task that
//! printed, the idle loop, or failing those the ticks, a little each. Nobody waits for the port
//! until the ring is full.

mod ring;
mod text;

pub(crate) use ring::{as_errors, close, drain, has_runner, is_at_line_start, tell_runner};
pub use ring::{init, use_runner, use_two_streams};
pub use text::{Text, set_muted};
