//! The two 8259 interrupt controllers.

use pic8259::ChainedPics;
use x86::io::{inb, outb};

use crate::{Critical, Guarded, Line};

/// The vector of line 0. The others follow it.
pub(super) const FIRST_VECTOR: u8 = 0x20;

pub(super) const FIRST_COMMAND_PORT: u16 = 0x20;
pub(super) const SECOND_COMMAND_PORT: u16 = 0xA0;
const READ_REQUESTS: u8 = 0x0A;
const READ_IN_SERVICE: u8 = 0x0B;
const POLL: u8 = 0x0C;
const MAKE_LEAST_URGENT: u8 = 0xC0;
pub(super) const END_OF_INTERRUPT: u8 = 0x20;

/// The first controller's line to which the second is wired.
const CASCADE: Line = Line(2);

/// A bit for each open line.
static OPEN: Guarded<u16> = Guarded::new(0);

#[inline(always)]
fn controllers(_: &Critical) -> ChainedPics {
    // SAFETY: the value holds only port numbers and offsets, and interrupts are off.
    unsafe { ChainedPics::new(FIRST_VECTOR, FIRST_VECTOR + 8) }
}

/// # Safety
/// Call once, at boot, after the IDT is loaded.
pub(super) unsafe fn init(cs: &Critical) {
    // SAFETY: the caller's promise.
    unsafe {
        controllers(cs).initialize();
        // A device that has waited out a critical section is not to wait for a tick as well.
        outb(FIRST_COMMAND_PORT, MAKE_LEAST_URGENT | Line::TIMER.0 as u8);
    }
    set_open(cs, Line::TIMER, false);
}

/// Opens or masks a line.
pub fn set_open(cs: &Critical, line: Line, open: bool) {
    OPEN.update(cs, |lines| lines & !(1 << line.0) | u16::from(open) << line.0);
    write_masks(cs, OPEN.get(cs) | 1 << CASCADE.0);
}

fn write_masks(cs: &Critical, open: u16) {
    let [first, second] = (!open).to_le_bytes();
    // SAFETY: every line has a vector.
    unsafe { controllers(cs).write_masks(first, second) };
}

/// A bit for each open line.
pub fn open_lines(cs: &Critical) -> u16 {
    OPEN.get(cs)
}

/// Opens the timer's line, and drops the request that it may have latched while masked.
pub(super) fn open_timer_afresh(cs: &Critical) {
    write_masks(cs, 1 << Line::TIMER.0);
    // SAFETY: a poll takes the request of the one open line into service, as an interrupt would.
    unsafe {
        outb(FIRST_COMMAND_PORT, POLL);
        inb(FIRST_COMMAND_PORT);
    }
    acknowledge(cs, Line::TIMER);
    set_open(cs, Line::TIMER, true);
}

pub(super) fn acknowledge(_: &Critical, line: Line) {
    // SAFETY: ends the interrupt that is in service.
    unsafe {
        if line.0 >= 8 {
            outb(SECOND_COMMAND_PORT, END_OF_INTERRUPT);
        }
        outb(FIRST_COMMAND_PORT, END_OF_INTERRUPT);
    }
}

/// Whether the timer has raised an interrupt that the CPU has not taken.
pub(super) fn is_timer_waiting(_: &Critical) -> bool {
    // SAFETY: only reads a register.
    unsafe {
        outb(FIRST_COMMAND_PORT, READ_REQUESTS);
        inb(FIRST_COMMAND_PORT) & 1 << Line::TIMER.0 != 0
    }
}

/// Whether an interrupt on line 7 or 15 is spurious, in which case it is dealt with.
pub(super) fn dismiss_spurious(cs: &Critical, line: Line) -> bool {
    let on_second = line.0 >= 8;
    let port = if on_second { SECOND_COMMAND_PORT } else { FIRST_COMMAND_PORT };
    // SAFETY: only reads a register.
    let in_service = unsafe {
        outb(port, READ_IN_SERVICE);
        inb(port)
    };
    let spurious = in_service & 1 << 7 == 0;
    if spurious && on_second {
        // The first controller saw a real request, from the second.
        acknowledge(cs, CASCADE);
    }
    spurious
}
