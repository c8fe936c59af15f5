//! A QEMU process.

use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, ExitStatus, Stdio};
use std::time::Duration;

use anyhow::{Context, Error, Result, anyhow};
use serde_json::json;

use super::input::Input;
use super::monitor::Monitor;
use super::relay::Relay;
use super::serial::Serial;
use super::settings::Settings;
use super::wiring;
use crate::build::Image;
use crate::signal;
use crate::temporary::Folder;
use crate::tool::{self, Tool};

const QEMU: Tool =
    Tool { variable: "QEMU", names: &["qemu-system-i386"], packages: "qemu-system-x86" };

/// The debug stub's socket, in QEMU's [folder](Qemu::folder).
pub const DEBUG_SOCKET: &str = "gdb.socket";

/// A way to look into the machine, beside its console.
pub enum Probe<'a> {
    /// A traced kernel's events go to this file.
    Trace(&'a Path),
    /// The machine starts stopped, and waits for a debugger.
    Debugger,
}

/// A running machine. Dropping it stops QEMU.
pub struct Qemu {
    process: Child,
    monitor: Monitor,
    serial: Serial,
    input: Option<Input>,
    relay: Option<Relay>,
    /// The status that the guest has asked for, if the relay has ended QEMU in its place.
    guests_status: Option<ExitStatus>,
    folder: Folder,
}

impl Qemu {
    /// Boots the image.
    pub fn start(image: &Image, settings: &Settings, probe: Option<Probe>) -> Result<Self> {
        settings.check_room(image.layout.end)?;
        // It is private: whoever can reach the debug stub can also give orders to QEMU's monitor.
        let folder = Folder::new()?;
        let link =
            |to: &Path, name: &str| symlink(std::path::absolute(to)?, folder.path().join(name));
        let mut qemu = QEMU.command()?;
        // In that folder QEMU needs only our own short names, and the guest, which sees the kernel's,
        // is the same on every host. But the user's arguments may name files where the user is.
        let extra = settings.qemu_words()?;
        let ours = if extra.is_empty() {
            qemu.current_dir(folder.path());
            String::new()
        } else {
            format!("{}/", folder.path().display())
        };
        qemu.args([
            "-nodefaults",
            "-no-user-config",
            "-display",
            "none",
            "-nic",
            "none",
            "-no-reboot",
        ]);
        qemu.args(["-accel", "tcg", "-qmp", "stdio"]);
        qemu.arg("-m").arg(settings.machine_memory().to_string());
        if let Some(shift) = settings.shift() {
            qemu.args(["-icount", &format!("shift={shift},sleep=off"), "-rtc", "clock=vm"]);
        }
        link(&image.path(), "eos.elf")?;
        qemu.args(["-kernel", &format!("{ours}eos.elf"), "-append", &settings.boot_options(image)]);

        let serial = Serial::attach(&mut qemu)?;
        if let Some(Probe::Trace(trace)) = probe {
            link(trace, "trace")?;
            qemu.args(["-debugcon", &format!("file:{ours}trace")]);
        }
        if let Some(Probe::Debugger) = probe {
            let path = wiring::escaped(&ours) + DEBUG_SOCKET;
            qemu.args(["-chardev", &format!("socket,id=eos-gdb,path={path},server=on,wait=off")]);
            qemu.args(["-S", "-gdb", "chardev:eos-gdb"]);
        }

        let is_debugged = matches!(probe, Some(Probe::Debugger));
        let attach = || Input::attach(&mut qemu, settings, folder.path(), is_debugged);
        let input = image.layout.reads_input.then(attach).transpose()?;
        // A debugger expects QEMU to exit, and one that waits for input may answer no questions.
        let relay = if is_debugged || input.is_some() {
            qemu.args(["-device", "isa-debug-exit,iobase=0xf4,iosize=4"]);
            None
        } else {
            Some(Relay::attach(&mut qemu, folder.path(), &serial)?)
        };

        qemu.args(extra).stdin(Stdio::piped()).stdout(Stdio::piped());
        qemu.stderr(File::create(folder.path().join("errors"))?);
        // Ctrl-C is for this program, which first passes on the last of the output.
        qemu.process_group(0);
        #[cfg(target_os = "linux")]
        // SAFETY: `prctl` is a plain system call. It ends QEMU if this thread is killed outright.
        unsafe {
            qemu.pre_exec(|| {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                Ok(())
            });
        }
        let mut process = qemu.spawn().with_context(|| tool::cannot_run(&qemu))?;
        relay.as_ref().inspect(|relay| relay.begin(process.id() as i32));

        let pipes = process.stdout.take().zip(process.stdin.take());
        let (from_qemu, to_qemu) = pipes.context("QEMU has no pipes")?;
        let monitor = Monitor::new(from_qemu, to_qemu, Duration::from_millis(500));
        Ok(Self { process, monitor, serial, input, relay, guests_status: None, folder })
    }

    /// What the guest has sent to its serial port since the last call.
    pub fn new_output(&mut self) -> Result<Vec<u8>> {
        Ok(self.serial.read()?)
    }

    /// QEMU's exit status, if it has ended and all its output can be read.
    pub fn status(&mut self) -> Result<Option<ExitStatus>> {
        self.input.as_mut().map_or(Ok(()), Input::check)?;
        let status = self.process.try_wait()?;
        if let (Some(_), Some(relay)) = (status, &mut self.relay) {
            relay.cut();
        }
        if let Some(relay) = self.relay.take_if(|relay| relay.has_ended()) {
            self.guests_status = relay.finish()?.map(|code| ExitStatus::from_raw(code << 8));
        }
        Ok(status
            .filter(|_| self.relay.is_none())
            .map(|status| self.guests_status.unwrap_or(status)))
    }

    /// The error for a QEMU that has ended of its own accord, with the last line that it printed.
    pub fn failure(&self) -> Error {
        let errors = fs::read_to_string(self.folder().join("errors")).unwrap_or_default();
        anyhow!("QEMU has failed: {}", errors.lines().last().unwrap_or("it gave no reason"))
    }

    /// The folder of this run's files. Only this user can enter it.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// Whether the guest is held for a debugger.
    pub fn is_stopped(&mut self) -> bool {
        self.monitor.ask("query-status", json!({})).is_some_and(|status| status["running"] == false)
    }

    /// Whether the guest is held for want of input, or by a slow reader. QEMU may answer nothing meanwhile.
    pub fn is_held(&self) -> bool {
        self.serial.is_backed_up() || self.input.as_ref().is_some_and(Input::is_awaited)
    }

    /// The word at an address of the guest's memory.
    pub fn read_word(&mut self, address: u32) -> Option<u32> {
        let arguments = json!({ "command-line": format!("xp /1wu {address}") });
        let reply = self.monitor.ask("human-monitor-command", arguments)?;
        reply.as_str()?.split_whitespace().last()?.parse().ok()
    }

    /// How many instructions the guest has run, in virtual time.
    pub fn instructions(&mut self) -> Option<u64> {
        self.monitor.ask("query-replay", json!({}))?["icount"].as_u64()
    }

    /// The address of the instruction that the CPU has come to, unless it is halted.
    pub fn instruction(&mut self) -> Option<u32> {
        let reply = self
            .monitor
            .ask("human-monitor-command", json!({ "command-line": "info registers" }))?;
        let (_, rest) = reply.as_str().filter(|it| !it.contains("HLT=1"))?.split_once("EIP=")?;
        u32::from_str_radix(rest.get(..8)?, 16).ok()
    }

    /// Has the kernel list its tasks, and stop. Returns whether QEMU has heard that.
    pub fn ask_to_stop(&mut self) -> bool {
        // As in `hal/src/pc/machine.rs`.
        let mark = json!({ "command-line": "o /b 0x3ff 0xc3" });
        self.monitor.ask("human-monitor-command", mark).inspect(|_| self.inject_nmi()).is_some()
    }

    /// Raises the non-maskable interrupt.
    pub fn inject_nmi(&mut self) {
        self.monitor.ask("inject-nmi", json!({}));
    }
}

impl Drop for Qemu {
    fn drop(&mut self) {
        // The whole group, since `QEMU` may name a script that starts it.
        if let Ok(None) = self.process.try_wait() {
            signal::send(-(self.process.id() as i32), libc::SIGKILL);
        }
        _ = self.process.wait();
    }
}
