//! The guest's input, which is read only as far as the guest asks for it.
//!
//! The guest sends a request to a port, which QEMU passes on to a socket. The request is longer than
//! the socket's buffer, so the guest's CPU, and virtual time with it, stands still until we have read
//! it all. Before that, we put lines into the guest's mailbox, through a file that is its memory.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, JoinHandle};

use anyhow::{Context, Result, anyhow, ensure};

use super::settings::Settings;
use super::wiring;

// As in `hal/src/pc/machine.rs`. A request begins with the mailbox's address.
const PORT: u16 = 0xEB;
const REQUEST_BYTES: usize = 32;

// The mailbox of `system/src/input/runner.rs` has four words, and then the lines.
const ROOM: usize = 4096;
const LONGEST_LINE: usize = u8::MAX as usize;

/// How long a guest with nothing else to do is kept for one answer. QEMU is deaf meanwhile.
const PATIENCE_MS: i32 = 20;

/// All that has been read, so that every run of this process gets the same.
static SOURCE: Mutex<Source> = Mutex::new(Source { bytes: Vec::new(), has_ended: false });
/// Opened once, so that each run reads on from where the others have come to.
static FILE: OnceLock<io::Result<File>> = OnceLock::new();
static WAS_ASKED_FOR: AtomicBool = AtomicBool::new(false);

struct Source {
    bytes: Vec<u8>,
    has_ended: bool,
}

/// Whether any run so far has asked for input.
pub fn input_was_asked_for() -> bool {
    WAS_ASKED_FOR.load(Relaxed)
}

/// When virtual time waits for a line that has not come.
#[derive(Clone, Copy, PartialEq)]
enum Holding {
    /// So the run depends on the bytes alone.
    Always,
    /// Only while the guest has nothing else to do.
    WhenAlone,
    Never,
}

/// Serves one machine.
pub struct Input {
    server: Option<JoinHandle<io::Result<()>>>,
    is_awaited: Arc<AtomicBool>,
}

impl Input {
    /// Adds to `qemu` what a program needs for reading.
    pub fn attach(
        qemu: &mut Command,
        settings: &Settings,
        folder: &Path,
        is_debugged: bool,
    ) -> Result<Self> {
        let file = FILE.get_or_init(|| match &settings.input {
            Some(path) => File::open(path),
            // GDB takes its commands from there.
            None if is_debugged && !io::stdin().is_terminal() => File::open("/dev/null"),
            None => io::stdin().as_fd().try_clone_to_owned().map(File::from),
        });
        let file = file.as_ref().map_err(|error| anyhow!("cannot read the input: {error}"))?;
        let holding = match () {
            () if settings.live => Holding::Never,
            () if file.is_terminal() && settings.seed.is_none() => Holding::WhenAlone,
            () => Holding::Always,
        };

        let (path, size) = (folder.join("memory"), settings.machine_memory());
        let memory = File::create_new(&path)?;
        let path = wiring::escaped(path);
        let backend = format!("memory-backend-file,id=eos,size={size}M,share=on,mem-path={path}");
        qemu.args(["-object", &backend, "-machine", "memory-backend=eos"]);

        let (socket, qemus_end) = narrow_pair()?;
        wiring::give_socket(qemu, "eos-input", qemus_end);
        qemu.args(["-device", &format!("isa-debugcon,iobase={PORT},chardev=eos-input")]);

        let is_awaited = Arc::new(AtomicBool::new(false));
        let server = Server { file, holding, memory, socket, is_awaited: is_awaited.clone() };
        Ok(Self { server: Some(thread::spawn(move || server.serve())), is_awaited })
    }

    /// Whether the guest stands still for want of a line.
    pub fn is_awaited(&self) -> bool {
        self.is_awaited.load(Relaxed)
    }

    /// Fails if the input could not be read.
    pub fn check(&mut self) -> Result<()> {
        let Some(server) = self.server.take_if(|server| server.is_finished()) else {
            return Ok(());
        };
        server.join().expect("the server has panicked").context("cannot read the input")
    }
}

/// Two connected sockets, of which the second can send only a few bytes ahead.
fn narrow_pair() -> Result<(UnixStream, UnixStream)> {
    let (mut reader, mut writer) = UnixStream::pair()?;
    for (socket, option) in [(&reader, libc::SO_RCVBUF), (&writer, libc::SO_SNDBUF)] {
        let (socket, least) = (socket.as_raw_fd(), 1i32);
        // SAFETY: a plain system call, which reads that one number.
        unsafe { libc::setsockopt(socket, libc::SOL_SOCKET, option, (&raw const least).cast(), 4) };
    }
    writer.set_nonblocking(true)?;
    let room = (0..REQUEST_BYTES).take_while(|_| writer.write_all(&[0]).is_ok()).count();
    ensure!(room + 4 < REQUEST_BYTES, "this system's sockets cannot carry a program's input");
    reader.read_exact(&mut vec![0; room])?;
    Ok((reader, writer))
}

struct Server {
    file: &'static File,
    holding: Holding,
    memory: File,
    socket: UnixStream,
    is_awaited: Arc<AtomicBool>,
}

impl Server {
    /// Returns when QEMU has ended.
    fn serve(self) -> io::Result<()> {
        let (mut address, mut socket) = ([0; 4], &self.socket);
        while socket.read_exact(&mut address).is_ok() {
            if let Err(error) = self.answer(u32::from_le_bytes(address).into()) {
                // The guest must not go on as if it had an answer.
                std::mem::forget(self.socket);
                return Err(error);
            }
            _ = socket.read_exact(&mut [0; REQUEST_BYTES - 4]);
        }
        Ok(())
    }

    fn answer(&self, mailbox: u64) -> io::Result<()> {
        let mut words = [[0; 4]; 2];
        self.memory.read_exact_at(words.as_flattened_mut(), mailbox)?;
        let [offset, is_alone] = words.map(u32::from_le_bytes);
        let patience_ms = match self.holding {
            Holding::Always => -1,
            Holding::WhenAlone if is_alone != 0 => PATIENCE_MS,
            _ => 0,
        };
        WAS_ASKED_FOR.store(true, Relaxed);
        self.is_awaited.store(is_alone != 0 || self.holding == Holding::Always, Relaxed);

        let mut source = SOURCE.lock().expect("a server has panicked");
        let mut lines = source.lines_from(offset as usize);
        while lines.is_empty() && is_readable(self.file, patience_ms) {
            source.read_from(self.file)?;
            lines = source.lines_from(offset as usize);
        }
        self.is_awaited.fetch_and(lines.is_empty(), Relaxed);

        let asks_again = is_alone != 0 && self.holding != Holding::Never;
        let header = [offset, asks_again.into(), 0, lines.len() as u32];
        self.memory.write_all_at(&[header.map(u32::to_le_bytes).concat(), lines].concat(), mailbox)
    }
}

/// Waits for so long, or if that is negative for ever.
fn is_readable(file: &File, patience_ms: i32) -> bool {
    let mut request = libc::pollfd { fd: file.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    loop {
        // SAFETY: a plain system call, with one request.
        let ready = unsafe { libc::poll(&raw mut request, 1, patience_ms) };
        if ready >= 0 || io::Error::last_os_error().kind() != ErrorKind::Interrupted {
            return ready != 0;
        }
    }
}

impl Source {
    fn read_from(&mut self, mut file: &File) -> io::Result<()> {
        let mut buffer = [0; ROOM];
        let count = file.read(&mut buffer)?;
        self.has_ended = count == 0;
        self.bytes.extend(&buffer[..count]);
        Ok(())
    }

    /// The whole lines that fit the mailbox, each after a byte for its length. The end is an empty one.
    /// Where they are cut depends on the bytes alone, and not on how they came.
    fn lines_from(&self, offset: usize) -> Vec<u8> {
        let (mut rest, mut lines) = (self.bytes.get(offset..).unwrap_or_default(), Vec::new());
        loop {
            let most = &rest[..rest.len().min(LONGEST_LINE)];
            let line = most.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
            let is_whole = line.ends_with(b"\n") || line.len() == LONGEST_LINE || self.has_ended;
            if !is_whole || lines.len() + 1 + line.len() > ROOM {
                return lines;
            }
            lines.push(line.len() as u8);
            lines.extend(line);
            if line.is_empty() {
                return lines;
            }
            rest = &rest[line.len()..];
        }
    }
}
