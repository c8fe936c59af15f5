//! The kernel's own lines, and the names in them.
//!
//! The kernel knows only addresses. If the runner is listening, each is sent as a request, which the
//! runner replaces with the program's own name for it.

use core::fmt::{self, Display, Write};

use eos_core::base::call::Place;
use eos_core::base::misuse::address;
use eos_core::scheduling::scheduler::{self, IDLE, NOBODY};
use eos_core::scheduling::task::Task;
use eos_hal::Label;

use crate::console::{self, Text};
use crate::critical;
use crate::thread::Thread;
use crate::watch::watcher;

/// Prints a line that begins with `eos: `.
#[macro_export]
macro_rules! say {
    ($($format:tt)*) => { $crate::report::line(format_args!($($format)*)) };
}
pub use say;

/// What [`say`] does. The names in a line are not to mix with other text, so interrupts stay off.
pub fn line(text: fmt::Arguments) {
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

    let cs = &critical();
    console::as_errors(|| {
        print(if console::is_at_line_start(cs) { "eos: " } else { "\neos: " });
        _ = Marked.write_fmt(text);
        print("\n");
    });
}

/// Has `tell` say something after which the run goes on. The runner knows it by this request, and shows it only once.
pub fn notice(request: fmt::Arguments, tell: &dyn Fn()) {
    let _outer = critical();
    // An inner section lets no interrupt in.
    let cs = &critical();
    console::tell_runner(cs, request);
    let was_muted = console::set_muted(false);
    tell();
    console::set_muted(was_muted);
    console::tell_runner(cs, format_args!("notice-end"));
}

fn print(text: &str) {
    let mut piece = Text::plain();
    piece.is_kernels = true;
    piece.push(text.as_bytes());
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
pub struct Object(pub usize);

impl Object {
    /// Its name, as far as that is known without the checker.
    pub fn fmt_plainly(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let cs = &critical();
        let is_owner = |task: &&Task| task.context.stack(cs).frames().contains(&self.0);
        // The list of tasks may be damaged, and the name of one that is no thread may need that of a local.
        let running = Thread::at(address(scheduler::current(cs))).map(|it| &it.joinable.task);
        let mut owners = running.into_iter().chain([&IDLE]);
        match (Thread::at(self.0), owners.find(is_owner)) {
            (Some(thread), _) => write!(formatter, "thread {}", thread.number),
            (_, Some(owner)) => {
                console::tell_runner(cs, format_args!("unnamed"));
                write!(formatter, "a local of {} at {:#x}", TaskId::of(owner), self.0)
            }
            _ => name(formatter, "object", self.0),
        }
    }
}

impl Display for Object {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let watcher = watcher(&critical());
        match watcher {
            Some(watcher) => watcher.name(self.0, formatter),
            None => self.fmt_plainly(formatter),
        }
    }
}

/// The function that holds an address.
pub struct Function(pub usize);

impl Display for Function {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        name(formatter, "function", self.0)
    }
}

/// A task, by its entry function and its control block.
pub(super) struct TaskName(pub usize);

impl TaskName {
    pub(super) fn of(task: &Task) -> Self {
        Self(address(task))
    }
}

impl Display for TaskName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        // SAFETY: the kernel gives only the addresses of control blocks as those of tasks.
        let label = label_of(unsafe { &*core::ptr::with_exposed_provenance(self.0) });
        TaskId::new(self.0, label).fmt(formatter)
    }
}

/// A task by the names that it has now, which stay good after its end.
#[derive(Clone, Copy, PartialEq)]
pub struct TaskId {
    /// The address of its control block.
    pub block: usize,
    entry: Option<usize>,
    thread: Option<u32>,
}

impl TaskId {
    /// That of a live task.
    pub fn of(task: &Task) -> Self {
        Self::new(address(task), task.context.stack(&critical()).label(address(task)))
    }

    /// Its number as a thread, or else its control block.
    pub fn holder(self) -> impl Display {
        fmt::from_fn(move |out| match self.thread {
            Some(number) => write!(out, "thread {number}"),
            None => Object(self.block).fmt(out),
        })
    }

    fn new(block: usize, label: Option<Label>) -> Self {
        let thread = Thread::at(block).map(|thread| thread.number);
        Self { block, entry: label.map(|label| label.entry), thread }
    }
}

impl Display for TaskId {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let block = self.holder();
        match self.entry {
            _ if self.block == address(&IDLE) => formatter.write_str("main"),
            _ if self.block == address(&NOBODY) => formatter.write_str("a task that has ended"),
            Some(entry) => eos_words::TaskName(Function(entry), block).fmt(formatter),
            None => block.fmt(formatter),
        }
    }
}

/// The label of a task's stack, even if its control block has been overwritten.
pub(super) fn label_of(task: &Task) -> Option<Label> {
    task.context.stack(&critical()).label(address(task)).or_else(|| Label::find(address(task)))
}

/// A file and a line.
pub struct At(pub Place);

impl Display for At {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            Place::Instruction(address) => name(formatter, "line", address),
            Place::Source(location) => write!(formatter, "{}:{}", location.file(), location.line()),
        }
    }
}

/// Has the runner show the source line of a place.
pub fn quote(place: Place) {
    let cs = &critical();
    match place {
        Place::Instruction(address) => console::tell_runner(cs, format_args!("quote {address}")),
        Place::Source(at) => {
            console::tell_runner(cs, format_args!("quote-file {} {}", at.line(), at.file()));
        }
    }
}
