//! Lines from the `eos` program, which writes them straight into a mailbox in this machine's memory.
//!
//! A request holds the CPU, and virtual time with it, until the runner has answered. Each line takes
//! the same instructions whether or not it needed one, so a run does not depend on when its input
//! was written. Requests name a place in the input, so a copy of this data can be run again.

use eos_core::base::misuse::address;
use eos_hal::{Critical, Guarded, cpu, machine};

use super::LONGEST_LINE;

/// The runner has this layout too, in `cli/src/machine/input.rs`. The four words share a page, so
/// that the CPU's mark on it covers what the runner writes there too.
#[repr(C, align(16))]
struct Mailbox {
    /// How many bytes of the input have been taken.
    offset: Guarded<u32>,
    /// Whether nothing can happen until a line comes. The runner clears it if time has to go on.
    is_alone: Guarded<u32>,
    /// The part of `lines` that is yet to be taken.
    start: Guarded<usize>,
    end: Guarded<usize>,
    /// Each is a byte for its length, and its text.
    lines: [Guarded<u8>; 4096],
}

/// By this name the runner knows a program that reads.
#[unsafe(export_name = "_eos_input")]
static MAILBOX: Mailbox = Mailbox {
    offset: Guarded::new(0),
    is_alone: Guarded::new(0),
    start: Guarded::new(0),
    end: Guarded::new(0),
    lines: [const { Guarded::new(0) }; _],
};

/// Copies the next line, if it has come, and returns its length.
pub(super) fn next_line(
    cs: &Critical,
    line: &[Guarded<u8>; LONGEST_LINE],
    is_alone: bool,
) -> Option<usize> {
    let Mailbox { offset, start, end, lines, .. } = &MAILBOX;
    MAILBOX.is_alone.set(cs, is_alone.into());
    loop {
        machine::ask_runner_if_zero(cs, end.get(cs) - start.get(cs), address(&MAILBOX));
        if start.get(cs) < end.get(cs) {
            break;
        } else if MAILBOX.is_alone.get(cs) == 0 {
            return None;
        }
    }
    let length = lines[start.get(cs)].get(cs);
    let text = &lines[start.get(cs) + 1..][..length.into()];
    // SAFETY: any length fits. Both are bytes in cells, and interrupts are off.
    unsafe { cpu::copy(text.as_ptr().cast::<u8>(), line.as_ptr().cast_mut().cast(), text.len()) };
    start.update(cs, |start| start + 1 + text.len());
    offset.update(cs, |offset| offset.wrapping_add(length.into()));
    Some(text.len())
}
