//! Carrying much console output out of QEMU quickly.
//!
//! QEMU writes each byte of COM1 to its pipe with a system call of its own. So once a run has printed
//! much, the port is given a buffer in QEMU's memory instead, and this thread adds what gathers there
//! to the same pipe. The guest can tell no difference.
//!
//! That buffer goes when QEMU does. So the guest's exit port only notes its status, and QEMU is ended
//! from here, when the buffer is empty.

use std::fs;
use std::io::{PipeWriter, Write};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;

use super::monitor::Monitor;
use super::serial::{self, Serial};
use super::wiring;
use crate::signal;

/// Less output than this is not worth the change.
const MUCH: u64 = 32 << 10;
/// Several seconds of output, in case this program gets no CPU while QEMU does.
const BUFFER_BYTES: usize = 8 << 20;
/// The pause between two looks at the count, and between two at the buffer.
const PAUSES: [Duration; 2] = [Duration::from_millis(1), Duration::from_millis(20)];

/// The thread, for one run.
pub struct Relay {
    /// It waits here for QEMU's process group. Dropping this ends it.
    lifeline: Option<Sender<i32>>,
    thread: JoinHandle<Result<Option<i32>>>,
}

impl Relay {
    /// Gives `qemu` its exit port.
    pub fn attach(qemu: &mut Command, folder: &Path, serial: &Serial) -> Result<Self> {
        let exit = folder.join("exit");
        qemu.args(["-chardev", &format!("file,id=eos-exit,path={}", wiring::escaped(&exit))]);
        qemu.args(["-device", "isa-debugcon,iobase=0xf4,chardev=eos-exit"]);

        // A monitor of its own, on which no answer is ever given up.
        let (socket, qemus_end) = UnixStream::pair()?;
        wiring::give_socket(qemu, "eos-relay", qemus_end);
        qemu.args(["-mon", "chardev=eos-relay,mode=control"]);

        let monitor = Monitor::new(socket.try_clone()?, socket, Duration::MAX);
        let (pipe, count) = (serial.writer.try_clone()?, serial.count.clone());
        let worker = Worker { monitor, pipe, count, exit };
        let (lifeline, is_wanted) = mpsc::channel();
        Ok(Self { lifeline: Some(lifeline), thread: thread::spawn(move || worker.run(&is_wanted)) })
    }

    /// QEMU has started, as the leader of this process group.
    pub fn begin(&self, group: i32) {
        self.lifeline.as_ref().map(|lifeline| lifeline.send(group));
    }

    /// QEMU has gone, so the thread is to end.
    pub fn cut(&mut self) {
        self.lifeline = None;
    }

    /// Whether it has ended, perhaps with an error.
    pub fn has_ended(&self) -> bool {
        self.thread.is_finished()
    }

    /// If the guest has ended, the status with which a plain QEMU would have exited.
    pub fn finish(self) -> Result<Option<i32>> {
        self.thread.join().map_err(|_| anyhow!("the console's relay has failed"))?
    }
}

struct Worker {
    monitor: Monitor,
    pipe: PipeWriter,
    count: Arc<AtomicU64>,
    exit: PathBuf,
}

impl Worker {
    fn run(mut self, is_wanted: &Receiver<i32>) -> Result<Option<i32>> {
        let Ok(group) = is_wanted.recv() else { return Ok(None) };
        let (mut has_tried, mut is_buffered) = (false, false);
        while is_wanted.recv_timeout(PAUSES[usize::from(is_buffered)])
            == Err(RecvTimeoutError::Timeout)
        {
            // As `isa-debug-exit` has it. In this order, so that no output comes after the last look.
            let value = fs::read(&self.exit).ok().and_then(|bytes| bytes.first().copied());
            let mut status = value.map(|value| i32::from(value.wrapping_mul(2) | 1));
            if is_buffered {
                let state = self.monitor.ask("query-status", json!({}));
                status = status.or(state.filter(|it| it["status"] == "shutdown").map(|_| 0));
                self.empty_buffer(group)?;
            }
            if status.is_some() {
                self.monitor.ask("quit", json!({}));
                return Ok(status);
            }
            if !has_tried && self.count.load(Relaxed) >= MUCH {
                (has_tried, is_buffered) = (true, self.begin_buffer());
            }
        }
        Ok(None)
    }

    fn begin_buffer(&mut self) -> bool {
        let buffer = json!({ "type": "ringbuf", "data": { "size": BUFFER_BYTES } });
        // A reset, too, is now to leave QEMU there.
        let stays = self.monitor.ask("set-action", json!({ "shutdown": "pause" })).is_some();
        if stays {
            self.monitor.ask("chardev-change", json!({ "id": serial::DEVICE, "backend": buffer }));
        }
        stays
    }

    fn empty_buffer(&mut self, group: i32) -> Result<()> {
        let all = json!({ "device": serial::DEVICE, "size": BUFFER_BYTES, "format": "base64" });
        let Some(text) = self.monitor.ask("ringbuf-read", all) else { return Ok(()) };
        let bytes = BASE64_STANDARD.decode(text.as_str().context("QEMU has sent no text")?)?;
        ensure!(bytes.len() < BUFFER_BYTES, "output was lost while this program was suspended");
        // The write may have to wait for a slow reader, and the buffer must not overflow meanwhile.
        signal::send(-group, libc::SIGSTOP);
        let written = self.pipe.write_all(&bytes);
        signal::send(-group, libc::SIGCONT);
        written.context("cannot pass on the console's output")
    }
}
