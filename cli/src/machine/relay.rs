//! Carrying much console output out of QEMU quickly.
//!
//! QEMU writes each byte of COM1 to a file with a system call of its own. So once a run has printed
//! much, the port is given a buffer in QEMU's memory instead, and this thread adds what gathers there
//! to the same file. The guest can tell no difference.
//!
//! That buffer goes when QEMU does. So the guest's exit port only notes its status, and QEMU is ended
//! from here, when the buffer is empty.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

/// Less output than this is not worth the change.
const MUCH: u64 = 32 << 10;
/// Over a minute of output, for when this program is suspended and QEMU is not.
const BUFFER_BYTES: usize = 256 << 20;
/// The pause between two looks at the file, and between two at the buffer.
const PAUSES: [Duration; 2] = [Duration::from_millis(1), Duration::from_millis(20)];

/// The thread, for one run.
pub struct Relay {
    /// Dropping this ends it.
    lifeline: Sender<()>,
    thread: JoinHandle<Result<Option<i32>>>,
}

impl Relay {
    /// Gives `qemu` its exit port. The file `console` in `folder` is COM1's.
    pub fn attach(qemu: &mut Command, folder: &Path) -> Result<Self> {
        let exit = folder.join("exit");
        let path = exit.display().to_string().replace(',', ",,");
        qemu.args(["-chardev", &format!("file,id=eos-exit,path={path}")]);
        qemu.args(["-device", "isa-debugcon,iobase=0xf4,chardev=eos-exit"]);

        // A monitor of its own, on which no answer is ever given up.
        let (monitor, qemus_end) = UnixStream::pair()?;
        qemu.args(["-chardev", &format!("socket,id=eos-relay,fd={}", qemus_end.as_raw_fd())]);
        qemu.args(["-mon", "chardev=eos-relay,mode=control"]);
        // SAFETY: `fcntl` is a plain system call. It lets this child alone inherit the socket.
        unsafe {
            qemu.pre_exec(move || {
                libc::fcntl(qemus_end.as_raw_fd(), libc::F_SETFD, 0);
                Ok(())
            });
        }

        let console = File::options().append(true).open(folder.join("console"))?;
        let worker = Worker { monitor: BufReader::new(monitor), console, exit };
        let (lifeline, is_wanted) = mpsc::channel();
        Ok(Self { lifeline, thread: thread::spawn(move || worker.run(&is_wanted)) })
    }

    /// Whether it has ended, perhaps with an error.
    pub fn has_ended(&self) -> bool {
        self.thread.is_finished()
    }

    /// If the guest has ended, the status with which a plain QEMU would have exited.
    pub fn finish(self) -> Result<Option<i32>> {
        drop(self.lifeline);
        self.thread.join().map_err(|_| anyhow!("the console's relay has failed"))?
    }
}

struct Worker {
    monitor: BufReader<UnixStream>,
    console: File,
    exit: PathBuf,
}

impl Worker {
    fn run(mut self, is_wanted: &Receiver<()>) -> Result<Option<i32>> {
        self.ask("qmp_capabilities", json!({}));
        let (mut has_tried, mut is_buffered) = (false, false);
        while is_wanted.recv_timeout(PAUSES[usize::from(is_buffered)])
            == Err(RecvTimeoutError::Timeout)
        {
            // As `isa-debug-exit` has it. In this order, so that no output comes after the last look.
            let value = fs::read(&self.exit).ok().and_then(|bytes| bytes.first().copied());
            let mut status = value.map(|value| i32::from(value.wrapping_mul(2) | 1));
            if is_buffered {
                let state = self.ask("query-status", json!({}));
                status = status.or(state.filter(|it| it["status"] == "shutdown").map(|_| 0));
                self.empty_buffer()?;
            }
            if status.is_some() {
                self.ask("quit", json!({}));
                return Ok(status);
            }
            if !has_tried && self.console.metadata()?.len() >= MUCH {
                (has_tried, is_buffered) = (true, self.begin_buffer());
            }
        }
        Ok(None)
    }

    fn begin_buffer(&mut self) -> bool {
        let buffer = json!({ "type": "ringbuf", "data": { "size": BUFFER_BYTES } });
        // A reset, too, is now to leave QEMU there.
        let stays = self.ask("set-action", json!({ "shutdown": "pause" })).is_some();
        if stays {
            self.ask("chardev-change", json!({ "id": "serial0", "backend": buffer }));
        }
        stays
    }

    fn empty_buffer(&mut self) -> Result<()> {
        let all = json!({ "device": "serial0", "size": BUFFER_BYTES, "format": "base64" });
        let Some(text) = self.ask("ringbuf-read", all) else { return Ok(()) };
        let bytes = BASE64_STANDARD.decode(text.as_str().context("QEMU has sent no text")?)?;
        ensure!(bytes.len() < BUFFER_BYTES, "output was lost while this program was suspended");
        self.console.write_all(&bytes).context("cannot keep the console's output")
    }

    /// None if QEMU refuses, or has gone.
    fn ask(&mut self, command: &str, arguments: Value) -> Option<Value> {
        let question = json!({ "execute": command, "arguments": arguments }).to_string();
        self.monitor.get_mut().write_all(question.as_bytes()).ok()?;
        let lines = (&mut self.monitor).lines().map_while(Result::ok);
        let mut messages = lines.flat_map(|line| line.parse::<Value>());
        let mut answer = messages.find(|it| it.get("return").or(it.get("error")).is_some())?;
        answer.get_mut("return").map(Value::take)
    }
}
