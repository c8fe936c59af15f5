//! The record of what the tasks do. Without the `trace` feature, all of this compiles to nothing.
//!
//! The checker, above the kernel, is told through a function that the program must then link.
//! A task is the address of its control block. The first to be created runs main, and then idles.

use eos_hal::Critical;

/// Whether events are recorded.
pub const ENABLED: bool = cfg!(feature = "trace");

/// The kinds of event, with their operands.
#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Event {
    /// The task, and its entry function. It is ready from its first `Priority`.
    Created = b'C',
    /// A task that is about to be created as a thread, and its number.
    Numbered = b'H',
    /// The task, and its effective priority plus 256 times its own.
    Priority = b'P',
    /// The task that runs from now on.
    Switched = b'S',
    /// The running task blocks: on which object, and the letter for what it wants.
    Waits = b'W',
    /// The task.
    Woken = b'K',
    /// The task, which was woken and has not run, and the mutex for which it waits again.
    WaitsAgain = b'V',
    /// The task, whose sleep or time limit has ended.
    TimedOut = b'O',
    /// The task.
    Suspended = b'U',
    /// The task.
    Resumed = b'R',
    /// The task.
    Ended = b'E',
    /// The task.
    Overrun = b'X',
    /// The running code takes a unit or a lock: of which object, and the letter for it.
    Taken = b'A',
    /// It gives one: as for `Taken`.
    Given = b'G',
    /// A message is sent: to which object, and how many it now holds, plus 2^31 if that fills it.
    Sent = b'M',
    /// As for `Sent`.
    Received = b'N',
    /// The line whose interrupt begins.
    Interrupt = b'I',
    /// The innermost interrupt ends.
    Return = b'L',
    /// Zero, and the number of the tick that begins. Before the first, main runs.
    Tick = b'T',
    /// The run is over. What follows the first of these belongs to its report.
    Stopped = b'Z',
    /// For the checker alone: a timer is about to be set on the system timer, for so many ticks.
    Arms = b'a',
    /// For the checker alone: the running task has come back to its wait, and is about to try again.
    Retries = b'r',
    /// For the checker alone: the condition, which is about to wake one or all of its waiters.
    Notifies = b'n',
}

/// Added to the letter of a lock that is taken or given only for reading.
pub const SHARED: usize = 0x100;

unsafe extern "Rust" {
    safe fn _eos_observe(cs: &Critical, event: Event, first: usize, second: usize);
}

/// Records an event.
pub fn record(cs: &Critical, event: Event, first: usize, second: usize) {
    if ENABLED {
        _eos_observe(cs, event, first, second);
    }
}
