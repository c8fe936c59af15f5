//! The kernel's own lines, and the names in them.
//!
//! The kernel knows only addresses. If the runner is listening, each is sent as a request, which the
//! runner replaces with the program's own name for it.

use core::fmt::{self, Display, Write};

use eos_hal::Label;

use crate::call::Place;
use crate::console::{self, Text};
use crate::critical;
use crate::scheduler::IDLE;
use crate::task::Task;

/// Prints a line that begins with `eos: `.
macro_rules! say {
    ($($format:tt)*) => { $crate::report::text::line(format_args!($($format)*)) };
}
pub(super) use say;

pub(super) fn line(text: fmt::Arguments) {
    /// Prints each piece at once, so that requests fall between them, and marks further lines.
    struct Marked;

    impl Write for Marked {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for (index, line) in text.split('\n').enumerate() {
                print(if index == 0 { "" } else { "\neos:   " });
                print(line);
            }
            Ok(())
        }
    }

    print(if console::is_at_line_start(&super::close()) { "eos: " } else { "\neos: " });
    _ = Marked.write_fmt(text);
    print("\n");
}

fn print(text: &str) {
    Text::plain().push(text.as_bytes());
}

fn name(formatter: &mut fmt::Formatter, kind: &str, address: usize) -> fmt::Result {
    let cs = &critical();
    if !console::has_runner(cs) {
        return write!(formatter, "{address:#010x}");
    }
    console::tell_runner(cs, format_args!("{kind} {address}"));
    Ok(())
}

/// The variable at an address.
pub(super) struct Object(pub usize);

impl Object {
    pub(super) fn at<T>(object: *const T) -> Self {
        Self(object.addr())
    }
}

impl Display for Object {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        name(formatter, "object", self.0)
    }
}

/// The function that holds an address.
pub(super) struct Function(pub usize);

impl Display for Function {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        name(formatter, "function", self.0)
    }
}

/// A task, by its entry function and its control block.
pub(super) struct TaskName<'a>(pub &'a Task);

impl Display for TaskName<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let block = Object::at(self.0);
        match label_of(self.0) {
            _ if core::ptr::eq(self.0, &IDLE) => formatter.write_str("main"),
            _ if !self.0.is_applications() => formatter.write_str("a task that has ended"),
            Some(label) => write!(formatter, "{} ({block})", Function(label.entry)),
            None => block.fmt(formatter),
        }
    }
}

/// The label of a task's stack, even if its control block has been overwritten.
pub(super) fn label_of(task: &Task) -> Option<Label> {
    task.context.stack(&critical()).label(task.address()).or_else(|| Label::find(task.address()))
}

impl Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Instruction(address) => name(formatter, "line", address),
            Self::Source(location) => write!(formatter, "{}:{}", location.file(), location.line()),
        }
    }
}

/// Has the runner show the source line of a place.
pub(super) fn quote(place: Place) {
    let cs = &critical();
    match place {
        Place::Instruction(address) => console::tell_runner(cs, format_args!("quote {address}")),
        Place::Source(at) => {
            console::tell_runner(cs, format_args!("quote-file {} {}", at.line(), at.file()));
        }
    }
}
