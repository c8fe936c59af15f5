//! Lines from COM1 and the keyboard, echoed and edited as on a terminal.

use core::ffi::c_void;

use eos_hal::{Critical, Guarded, Line, interrupt, keyboard, pic, serial};

use super::LONGEST_LINE;
use crate::console::Text;
use crate::critical;

/// Control-D. It ends a line without a newline, and so on an empty line it ends the input.
const END: u8 = 0x04;
const BACKSPACE: u8 = 0x08;
const DELETE: u8 = 0x7F;

const CAPACITY: usize = 4096;
static BYTES: [Guarded<u8>; CAPACITY] = [const { Guarded::new(0) }; _];

// Counts of bytes, which wrap. Those that are typed but not entered can still be rubbed out.
static TYPED: Guarded<usize> = Guarded::new(0);
static ENTERED: Guarded<usize> = Guarded::new(0);
static TAKEN: Guarded<usize> = Guarded::new(0);

static PREVIOUS: Guarded<u8> = Guarded::new(0);
static IS_LISTENING: Guarded<bool> = Guarded::new(false);

fn byte_at(count: usize) -> &'static Guarded<u8> {
    &BYTES[count % CAPACITY]
}

/// Copies the next line, if one has been entered, and returns its length.
pub(super) fn next_line(cs: &Critical, line: &[Guarded<u8>; LONGEST_LINE]) -> Option<usize> {
    if !IS_LISTENING.replace(cs, true) {
        listen(cs);
    }
    // A device that was left with a byte, for want of room, does not interrupt again.
    collect(cs);
    let mut length = 0;
    while TAKEN.get(cs) != ENTERED.get(cs) && length < LONGEST_LINE {
        let byte = byte_at(TAKEN.replace(cs, TAKEN.get(cs).wrapping_add(1))).get(cs);
        if byte == END {
            return Some(length);
        }
        line[length].set(cs, byte);
        length += 1;
        if byte == b'\n' {
            break;
        }
    }
    (length > 0).then_some(length)
}

/// A device whose line has a handler is the application's.
fn is_ours(cs: &Critical, line: Line) -> bool {
    interrupt::handler(cs, line).is_none()
}

fn listen(cs: &Critical) {
    extern "C" fn handler(_: i8, _: *mut c_void) {
        collect(&critical());
    }

    for line in [Line::KEYBOARD, Line::COM1].into_iter().filter(|&line| is_ours(cs, line)) {
        interrupt::set_own_handler(cs, line, handler);
        pic::set_open(cs, line, true);
    }
    if is_ours(cs, Line::COM1) {
        serial::interrupt_on_receiving(cs);
    }
}

/// Takes what the devices have, as far as there is room.
fn collect(cs: &Critical) {
    let from = |line, receive: fn(&Critical) -> _| is_ours(cs, line).then(|| receive(cs)).flatten();
    let mut echo = None;
    while TYPED.get(cs).wrapping_sub(TAKEN.get(cs)) < CAPACITY
        && let Some(byte) =
            from(Line::COM1, serial::receive).or_else(|| from(Line::KEYBOARD, keyboard::receive))
    {
        edit(cs, byte, echo.get_or_insert_with(Text::plain));
    }
}

fn edit(cs: &Critical, byte: u8, echo: &mut Text) {
    let byte = match (PREVIOUS.replace(cs, byte), byte) {
        (b'\r', b'\n') => return,
        (_, b'\r') => b'\n',
        (_, BACKSPACE | DELETE) => return rub_out(cs, echo),
        _ => byte,
    };
    byte_at(TYPED.get(cs)).set(cs, byte);
    TYPED.update(cs, |count| count.wrapping_add(1));
    if byte != END {
        echo.push(&[byte]);
    }
    if matches!(byte, b'\n' | END) || TYPED.get(cs).wrapping_sub(ENTERED.get(cs)) == LONGEST_LINE {
        ENTERED.set(cs, TYPED.get(cs));
    }
}

/// Removes the last character, with all its bytes in UTF-8.
fn rub_out(cs: &Critical, echo: &mut Text) {
    while TYPED.get(cs) != ENTERED.get(cs) {
        TYPED.update(cs, |count| count.wrapping_sub(1));
        if !matches!(byte_at(TYPED.get(cs)).get(cs), 0x80..=0xBF) {
            return echo.push(&[BACKSPACE, b' ', BACKSPACE]);
        }
    }
}
