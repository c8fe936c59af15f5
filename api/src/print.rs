//! What the printing macros of the `eos` crate expand to.

use core::fmt::{Arguments, Write};

use eos_system::console::Text;

/// Prints `text`.
#[doc(hidden)]
#[inline(never)]
pub fn __print(text: Arguments) {
    _ = Text::plain().write_fmt(text);
}

/// Prints a line with its origin. `marker` is the path of an item inside the calling function.
#[doc(hidden)]
#[inline(never)]
pub fn __log(file: &str, marker: &str, text: Arguments) {
    let function = marker.rsplit("::").skip(1).find(|name| !name.starts_with('{'));
    let mut line = Text::plain();
    line.prefix(file.as_bytes(), function.unwrap_or(marker).as_bytes());
    _ = line.write_fmt(text);
    line.push(b"\n");
}
