//! What the printing macros of the `eos` crate expand to.

use core::fmt::{Arguments, Write};

#[cfg(target_os = "none")]
use eos_system::console::Text;
#[cfg(not(target_os = "none"))]
use host::Text;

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

/// On the host, logic that is being tested may print as it would with `std`.
#[cfg(not(target_os = "none"))]
mod host {
    extern crate std;

    use core::fmt::{self, Write};

    pub(super) struct Text;

    impl Text {
        pub(super) fn plain() -> Self {
            Self
        }

        pub(super) fn prefix(&mut self, file: &[u8], function: &[u8]) {
            [b"[", file, b":", function, b"] "].into_iter().for_each(|part| self.push(part));
        }

        pub(super) fn push(&mut self, bytes: &[u8]) {
            std::print!("{}", std::string::String::from_utf8_lossy(bytes));
        }
    }

    impl Write for Text {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.push(text.as_bytes());
            Ok(())
        }
    }
}
