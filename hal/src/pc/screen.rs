//! The VGA text screen.
//!
//! Scrolling by copying would hold interrupts off for too long. So video memory holds a ring of 25
//! rows twice over, and scrolling only moves the row at which the display starts.

use core::arch::asm;
use core::ptr::NonNull;
use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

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

/// Where the rows are written.
static MEMORY: AtomicPtr<[u16; COLUMNS]> = AtomicPtr::new(VIDEO_MEMORY);
/// For a PC with no screen. Under QEMU, a write to nothing costs far more than one to memory.
static STAND_IN: Guarded<[[u16; COLUMNS]; 2 * ROWS]> = Guarded::new([[0; _]; _]);

/// Clears the screen.
pub fn init(cs: &Critical) {
    write(0, 0, GREY_ON_BLACK);
    // SAFETY: as in `write`.
    if unsafe { VIDEO_MEMORY.cast::<u16>().read_volatile() } != GREY_ON_BLACK {
        MEMORY.store(STAND_IN.as_ptr().cast(), Relaxed);
    }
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
    // SAFETY: as in `write`.
    unsafe {
        asm!(
            "mov ecx, {WORDS}", "rep stosd",
            "add edi, {TO_THE_COPY}",
            "mov ecx, {WORDS}", "rep stosd",
            WORDS = const COLUMNS / 2,
            TO_THE_COPY = const (ROWS - 1) * size_of::<[u16; COLUMNS]>(),
            inout("edi") MEMORY.load(Relaxed).add(row) => _, in("eax") two_blanks, out("ecx") _,
            options(nostack),
        );
    }
}

/// Writes a cell to both copies of a row.
#[inline(always)]
fn write(row: usize, column: usize, glyph: u16) {
    // SAFETY: 50 rows lie within the 32 KiB of text memory, or fill its stand-in.
    let put = |row| unsafe {
        let cell = MEMORY.load(Relaxed).add(row).cast::<u16>().add(column);
        VolatilePtr::new(NonNull::new_unchecked(cell)).write(glyph);
    };
    put(row);
    put(row + ROWS);
}

fn move_to(cs: &Critical, at: Position) {
    POSITION.set(cs, at);
    let shown_row = if at.row < at.top_row { at.row + ROWS } else { at.row };
    let point = |registers: u16, row: usize| {
        let cell = (row * COLUMNS) as u16;
        // SAFETY: these registers only choose what is displayed. Each write is an index and a byte.
        unsafe {
            outw(CONTROLLER_PORT, cell & 0xFF00 | registers);
            outw(CONTROLLER_PORT, cell << 8 | (registers + 1));
        }
    };
    point(START_REGISTERS, at.top_row);
    point(CURSOR_REGISTERS, shown_row);
}
