//! The pipe through which COM1's bytes leave QEMU.
//!
//! When it is full, QEMU's write blocks, and the guest and its virtual time stand still. So a slow
//! reader costs neither memory nor a byte, and does not change the run.

use std::io::{self, ErrorKind, PipeReader, PipeWriter, Read};
use std::os::fd::AsRawFd;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::wiring;

/// QEMU's name for the port's other end.
pub const DEVICE: &str = "eos-console";
/// The most that Linux lets a pipe hold, unless it is told otherwise.
const CAPACITY: u64 = 1 << 20;
/// Half of what a pipe usually holds.
const BACKLOG: i32 = 32 << 10;

/// Both ends of the pipe.
pub struct Serial {
    reader: PipeReader,
    /// It shares its flags with QEMU's copy.
    pub writer: PipeWriter,
    /// How many bytes have been read.
    pub count: Arc<AtomicU64>,
}

impl Serial {
    /// Gives `qemu` its COM1.
    pub fn attach(qemu: &mut Command) -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        set_flags(&reader, libc::O_NONBLOCK);
        wiring::give_pipe(qemu, DEVICE, writer.try_clone()?);
        qemu.args(["-serial", &format!("chardev:{DEVICE}")]);
        Ok(Self { reader, writer, count: Arc::default() })
    }

    /// All that the pipe holds.
    pub fn read(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match (&self.reader).take(CAPACITY).read_to_end(&mut bytes) {
            Err(error) if error.kind() != ErrorKind::WouldBlock => return Err(error),
            _ => {}
        }
        // As it starts, QEMU makes its end non-blocking. It would then show the guest a busy UART.
        if !bytes.is_empty() && self.count.fetch_add(bytes.len() as u64, Relaxed) == 0 {
            set_flags(&self.writer, 0);
        }
        Ok(bytes)
    }

    /// Whether so much is unread that the guest may be waiting for room.
    pub fn is_backed_up(&self) -> bool {
        let mut unread = 0i32;
        // SAFETY: a plain system call, which fills that in.
        unsafe { libc::ioctl(self.reader.as_raw_fd(), libc::FIONREAD, &raw mut unread) };
        unread >= BACKLOG
    }
}

fn set_flags(end: &impl AsRawFd, flags: i32) {
    // SAFETY: a plain system call, on a descriptor that is open.
    unsafe { libc::fcntl(end.as_raw_fd(), libc::F_SETFL, flags) };
}
