//! The VGA text screen.
//!
//! Scrolling by copying would hold interrupts off for too long. So video memory holds a ring of 25
//! rows twice over, and scrolling only moves the row at which the display starts.

use core::ptr::NonNull;

use volatile::VolatilePtr;
use x86::io::outw;

use crate::{Critical, Guarded};

const COLUMNS: usize = 80;
const ROWS: usize = 25;
const VIDEO_MEMORY: *mut [u16; COLUMNS] = 0xB_8000 as _;
const GREY_ON_BLACK: u16 = 0x0700;

const CONTROLLER_PORT: u16 = 0x3D4;
const START_REGISTERS: u16 = 0x0C;
const CURSOR_REGISTERS: u16 = 0x0E;

/// Rows are counted from the start of the ring.
#[derive(Clone, Copy)]
struct Position {
    top_row: usize,
    row: usize,
    column: usize,
}

static POSITION: Guarded<Position> = Guarded::new(Position { top_row: 0, row: 0, column: 0 });

/// Clears the screen.
pub fn init(cs: &Critical) {
    (0..ROWS).for_each(clear);
    move_to(cs, POSITION.get(cs));
}

/// Shows one byte of UTF-8 text. A character outside ASCII appears as `?`.
pub fn show(cs: &Critical, byte: u8) {
    let at = POSITION.get(cs);
    let glyph = match byte {
        b'\n' => return new_line(cs, at),
        b'\r' => return POSITION.set(cs, Position { column: 0, ..at }),
        b'\t' => b' ',
        b' '..=b'~' => byte,
        0xC0.. => b'?',
        _ => return,
    };
    if at.column == COLUMNS {
        new_line(cs, at);
    }
    let at = POSITION.get(cs);
    write(at.row, at.column, GREY_ON_BLACK | u16::from(glyph));
    POSITION.set(cs, Position { column: at.column + 1, ..at });
}

fn new_line(cs: &Critical, at: Position) {
    let after = |row: usize| if row + 1 == ROWS { 0 } else { row + 1 };
    let row = after(at.row);
    let top_row = if row == at.top_row { after(row) } else { at.top_row };
    clear(row);
    move_to(cs, Position { top_row, row, column: 0 });
}

#[inline(never)]
fn clear(row: usize) {
    let two_blanks = u32::from(GREY_ON_BLACK | u16::from(b' ')) * 0x1_0001;
    for column in 0..COLUMNS / 2 {
        write(row, 2 * column, two_blanks);
    }
}

/// Writes one or two cells to both copies of a row.
#[inline(always)]
fn write<Cells: Copy>(row: usize, column: usize, cells: Cells) {
    for row in [row, row + ROWS] {
        // SAFETY: 50 rows lie within the 32 KiB of text memory, which only this module uses.
        let place = unsafe {
            let cell = VIDEO_MEMORY.add(row).cast::<u16>().add(column);
            VolatilePtr::new(NonNull::new_unchecked(cell.cast()))
        };
        place.write(cells);
    }
}

fn move_to(cs: &Critical, at: Position) {
    POSITION.set(cs, at);
    let shown_row = if at.row < at.top_row { at.row + ROWS } else { at.row };
    for (registers, row) in [(START_REGISTERS, at.top_row), (CURSOR_REGISTERS, shown_row)] {
        let cell = (row * COLUMNS) as u16;
        // SAFETY: these registers only choose what is displayed. Each write is an index and a byte.
        unsafe {
            outw(CONTROLLER_PORT, cell & 0xFF00 | registers);
            outw(CONTROLLER_PORT, cell << 8 | (registers + 1));
        }
    }
}
