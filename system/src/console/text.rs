//! The text of one call, on its way to the ring.

use core::fmt::{self, Write};

use arrayvec::{ArrayString, ArrayVec};
use eos_core::base::trace;
use eos_core::scheduling::timer::SYSTEM_TIMER;
use eos_hal::Guarded;

use super::ring;
use crate::critical;

/// Room for 256 bytes after a prefix with long names. A longer text goes out in pieces.
const CAPACITY: usize = 384;

/// The last tick that got its heading.
static HEADED_TICK: Guarded<Option<u32>> = Guarded::new(None);
static IS_MUTED: Guarded<bool> = Guarded::new(false);

/// For the checker: drops all text, or stops doing so. Returns whether text was being dropped.
pub fn set_muted(is_muted: bool) -> bool {
    IS_MUTED.replace(&critical(), is_muted)
}

/// Collects bytes, and prints them as one when it is dropped.
pub struct Text {
    bytes: ArrayVec<u8, CAPACITY>,
    wants_heading: bool,
    is_apart: bool,
    /// Whether it is part of a line of the kernel's own.
    pub(crate) is_kernels: bool,
}

impl Text {
    /// A text that is printed as it is.
    #[inline(always)]
    pub fn plain() -> Self {
        // Wiped, so that the report of a bad `%s` finds no old return address in it.
        let mut bytes = ArrayVec::from([0; CAPACITY]);
        bytes.clear();
        Self { bytes, wants_heading: false, is_apart: false, is_kernels: false }
    }

    /// Sends the text to the stream for errors, if that is apart from the other.
    pub fn mark_as_error(&mut self) {
        self.is_apart = ring::has_two_streams(&critical());
    }

    /// Starts the text with the file and function that it comes from. If it is the first such text
    /// of its tick, a line with the tick's number will go before it.
    pub fn prefix(&mut self, path: &[u8], function: &[u8]) {
        self.wants_heading = true;
        let file = path.rsplit(|&byte| byte == b'/').next().unwrap_or(path);
        for (before, name, width) in [(b"[", file, 15), (b":", function, 30)] {
            self.push(before);
            self.push(&[b' '; 30][name.len().min(width)..width]);
            self.push(name);
        }
        self.push(b"] ");
    }

    /// Adds bytes.
    #[inline(never)]
    pub fn push(&mut self, mut bytes: &[u8]) {
        while self.bytes.try_extend_from_slice(bytes).is_err() {
            let (fits, rest) = bytes.split_at(self.bytes.remaining_capacity());
            _ = self.bytes.try_extend_from_slice(fits);
            self.print();
            bytes = rest;
        }
    }

    #[inline(never)]
    fn print(&mut self) {
        if trace::ENABLED {
            let cs = &critical();
            let watcher = crate::watch::watcher(cs).filter(|_| !self.is_apart && !self.is_kernels);
            watcher.inspect(|watcher| watcher.note_text(cs, &self.bytes));
            eos_hal::pit::put_off_tick(cs);
            if IS_MUTED.get(cs) {
                return self.bytes.clear();
            }
        }
        if self.is_apart { ring::as_errors(|| self.send()) } else { self.send() }
    }

    #[inline(never)]
    fn send(&mut self) {
        // Formatting is too slow for a critical section, so the tick may have moved on after it.
        let (mut heading, mut heading_tick) = (ArrayString::<25>::new(), None);
        loop {
            let cs = critical();
            let tick = Some(SYSTEM_TIMER.tick.get(&cs));
            let headed = self.wants_heading && HEADED_TICK.get(&cs) != tick;
            if let Some(number) = tick.filter(|_| headed && heading_tick != tick) {
                drop(cs);
                heading.clear();
                _ = writeln!(heading, "\n-- tick {number} --");
                heading_tick = tick;
                continue;
            }
            // The heading's first byte ends a line that earlier text has left open.
            let heading = match headed {
                true => &heading.as_bytes()[ring::is_at_line_start(&cs).into()..],
                false => b"",
            };
            if ring::try_push(&cs, [heading, &self.bytes]) {
                if headed {
                    HEADED_TICK.set(&cs, tick);
                }
                ring::pass_on(&cs);
                break;
            }
            ring::make_room(&cs, heading.len() + self.bytes.len());
        }
        self.bytes.clear();
        self.wants_heading = false;
    }
}

impl Write for Text {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text.as_bytes());
        Ok(())
    }
}

impl Drop for Text {
    fn drop(&mut self) {
        self.print();
    }
}
