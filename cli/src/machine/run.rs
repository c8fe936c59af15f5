//! One run of an image, from boot to its exit status.

use std::io::{self, Write};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::console::Console;
use super::ending::Ending;
use super::lull::Lull;
use super::qemu::{Probe, Qemu};
use super::settings::Settings;
use super::watchdog::Watchdog;
use crate::build::Image;
use crate::signal;

/// What QEMU exits with when the guest resets, and when the kernel reports a failure.
const RESET: i32 = 0;
const FAILURE: i32 = 35;

/// The pause between two looks at a running machine.
pub const POLL: Duration = Duration::from_millis(3);

/// A run that is yet to happen.
pub struct Run<'a> {
    /// What to boot.
    pub image: &'a Image,
    /// How to run it.
    pub settings: &'a Settings,
    /// The file that gets a traced kernel's events.
    pub trace: Option<&'a Path>,
}

/// How a run ended.
pub struct Outcome {
    /// The status for this program to exit with. A run that was given up has none.
    pub status: Option<u8>,
    /// What the kernel has said of it.
    pub ending: Ending,
    /// Whether its output leaves no line unfinished.
    pub at_line_start: bool,
}

impl Outcome {
    /// The status for this program to exit with.
    pub fn status(&self) -> u8 {
        self.status.unwrap_or(1)
    }
}

impl<'a> Run<'a> {
    /// A plain run.
    pub fn new(image: &'a Image, settings: &'a Settings) -> Self {
        Self { image, settings, trace: None }
    }

    /// Runs it, and shows the user the console as it comes.
    pub fn show(&self) -> Result<Outcome> {
        let mut out = io::stdout();
        let mut console = Console::new(self.image, self.settings, &mut out);
        console.errors = self.image.has_main.then(io::stderr);
        self.follow(console, true, |_| true)
    }

    /// Runs it, and writes the console to `out` as it comes.
    pub fn execute(&self, out: &mut dyn Write) -> Result<Outcome> {
        self.execute_while(out, |_| true)
    }

    /// The same, for as long as `go_on` says so. That is given the runs that have ended since it was last asked.
    pub fn execute_while(
        &self,
        out: &mut dyn Write,
        go_on: impl FnMut(Vec<Ending>) -> bool,
    ) -> Result<Outcome> {
        self.follow(Console::new(self.image, self.settings, out), false, go_on)
    }

    fn follow(
        &self,
        mut console: Console,
        is_shown: bool,
        mut go_on: impl FnMut(Vec<Ending>) -> bool,
    ) -> Result<Outcome> {
        let mut qemu = Qemu::start(self.image, self.settings, self.trace.map(Probe::Trace))?;
        let mut watchdog = Watchdog::new(self.image, self.settings);
        let mut lull = Lull::new(self.image, self.settings).filter(|_| is_shown);
        let status = loop {
            // In this order, so that output from just before the end is not missed.
            let (ended, signal) = (qemu.status()?, signal::status());
            let output = qemu.new_output()?;
            console.feed(&output)?;
            if let Some(note) =
                lull.as_mut().and_then(|it| it.note(!output.is_empty(), &mut qemu, &mut console))
            {
                eprintln!("{}eos: note: {note}", if console.at_line_start { "" } else { "\n" });
                lull = None;
            }
            match (ended.map(|status| status.code()), console.ending.exit_status, signal) {
                (None, None, Some(status)) if is_shown && !self.settings.no_summary => {
                    summarise(&mut qemu, &mut console)?;
                    break Some(status);
                }
                (_, _, Some(status)) => break Some(status),
                _ if !go_on(std::mem::take(&mut console.earlier)) => break None,
                (Some(_), Some(status), _) => {
                    break Some(status.max(console.ending.is_faulty().into()));
                }
                (Some(Some(FAILURE)), ..) => break Some(1),
                (Some(Some(RESET)), ..) => {
                    console.say("error: the machine has reset, by a reboot or a triple fault")?;
                    break Some(1);
                }
                (Some(_), ..) => return Err(qemu.failure()),
                (None, ..) if watchdog.gives_up(&mut qemu, &mut console)? => break Some(1),
                (None, ..) => thread::sleep(POLL),
            }
        };
        let Console { ending, at_line_start, .. } = console;
        Ok(Outcome { status, ending, at_line_start })
    }
}

/// Has the kernel say what its tasks are doing, if it does so soon.
fn summarise(qemu: &mut Qemu, console: &mut Console) -> Result<()> {
    const PATIENCE: Duration = Duration::from_millis(800);

    let asked = Instant::now();
    let mut has_ended = !qemu.ask_to_stop();
    while !has_ended && asked.elapsed() < PATIENCE {
        thread::sleep(POLL);
        has_ended = qemu.status()?.is_some();
        console.feed(&qemu.new_output()?)?;
    }
    Ok(())
}
