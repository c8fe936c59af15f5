//! GDB on a program that runs under QEMU.

mod tasks;

use std::io;
use std::process::Child;
use std::{env, fs, thread};

use anyhow::{Context, Result};

use crate::build::Program;
use crate::machine::{Console, DEBUG_SOCKET, POLL, Probe, Qemu, Settings, Watchdog};
use crate::signal;
use crate::tool::{self, Tool};

pub use tasks::print_tasks;

const GDB: Tool = Tool { variable: "GDB", names: &["gdb"], packages: "gdb" };

/// GDB runs these in order. They are part of this program, so an installation has them too.
const SCRIPTS: [(&str, &str); 2] =
    [("tasks.py", include_str!("tasks.py")), ("start.py", include_str!("start.py"))];

/// Gives the terminal to GDB until it quits. Returns the exit status.
pub fn debug(program: &Program, settings: &Settings) -> Result<u8> {
    tool::ask(GDB.command()?.args(["-nx", "-batch", "-ex", "python pass"]))
        .context("this GDB cannot run Python (on Debian: apt install gdb)")?;
    let image = program.build(settings.kernel())?;
    let settings = &settings.for_plain_run(&image);
    let mut qemu = Qemu::start(&image, settings, Some(Probe::Debugger))?;
    // Once the monitor answers, the stub listens too.
    while !qemu.is_stopped() {
        if let Some(status) = signal::status() {
            return Ok(status);
        } else if qemu.status()?.is_some() {
            return Err(qemu.failure());
        }
        thread::sleep(POLL);
    }

    let mut command = GDB.command()?;
    command.arg("-quiet").arg("-se").arg(image.path());
    for (name, text) in SCRIPTS {
        let script = qemu.folder().join(name);
        fs::write(&script, text)?;
        command.arg("-x").arg(script);
    }
    // Paths go by way of the environment, where GDB reads nothing into them.
    command.env("EOS_SOCKET", qemu.folder().join(DEBUG_SOCKET));
    command.env("EOS_HAS_MAIN", image.has_main.to_string());
    command.env("EOS_PROGRAM", env::current_exe()?);
    command.env("EOS_VIRTUAL_HZ", settings.shift().map_or(0, |_| settings.clock.hz).to_string());
    // GDB stops the guest with it.
    signal::ignore_ctrl_c();
    let mut gdb = Gdb(command.spawn().with_context(|| tool::cannot_run(&command))?);

    let mut out = io::stdout();
    let mut console = Console::new(&image, settings, &mut out);
    let mut watchdog = Watchdog::new(&image, settings);
    loop {
        // In this order, so that output from just before the end is not missed.
        let ended = gdb.0.try_wait()?;
        console.feed(&qemu.new_output()?)?;
        if let Some(status) = ended {
            return Ok(status.code().map_or(1, |code| code as u8));
        }
        if qemu.status()?.is_none() && watchdog.gives_up(&mut qemu, &mut console)? {
            return Ok(1);
        }
        thread::sleep(POLL);
    }
}

/// A running GDB. Dropping it makes GDB quit.
struct Gdb(Child);

impl Drop for Gdb {
    fn drop(&mut self) {
        if let Ok(None) = self.0.try_wait() {
            // Killed outright, GDB would leave the terminal without its echo.
            signal::send(self.0.id() as i32, libc::SIGTERM);
            _ = self.0.wait();
        }
    }
}
