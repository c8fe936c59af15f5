//! Noticing that a guest's ticks have stopped.
//!
//! The runner reads the kernel's tick count from outside, so the tick pays nothing for it. When that
//! stands still, it raises the non-maskable interrupt, and the kernel reports where the CPU was.

use std::io;
use std::time::{Duration, Instant};

use super::console::Console;
use super::qemu::Qemu;
use super::settings::Settings;
use crate::build::Image;

const INTERVAL: Duration = Duration::from_millis(500);
/// How long the kernel gets for its report.
const GRACE: Duration = Duration::from_secs(5);

/// Watches one run.
pub struct Watchdog {
    /// Zero for no limit.
    patience: Duration,
    /// In three ticks. On a slow clock they may well take longer than the patience lasts.
    instructions_allowed: u64,
    tick_count: Option<u32>,
    looked: Instant,
    instructions: Option<u64>,
    /// With the number of its run in this boot.
    tick: Option<(usize, u32)>,
    /// When the tick was first seen, by the wall clock and in instructions.
    tick_seen: (Instant, u64),
    interrupted: Option<Instant>,
}

impl Watchdog {
    /// A watchdog for a run that begins now.
    pub fn new(image: &Image, settings: &Settings) -> Self {
        let nanoseconds = 3_000_000_000 / u64::from(settings.clock.hz);
        Self {
            patience: Duration::from_secs(settings.watchdog.into()),
            instructions_allowed: settings.shift().map_or(0, |shift| nanoseconds >> shift),
            tick_count: image.layout.tick_count,
            looked: Instant::now(),
            instructions: None,
            tick: None,
            tick_seen: (Instant::now(), 0),
            interrupted: None,
        }
    }

    /// Returns whether the run has to be stopped, in which case the console has been told why.
    pub fn gives_up(&mut self, qemu: &mut Qemu, console: &mut Console) -> io::Result<bool> {
        let gives_up = !self.check(qemu, console);
        if gives_up {
            console.say("error: the machine does not answer, so it was stopped")?;
        }
        Ok(gives_up)
    }

    /// Looks at the guest, if it is time to. Returns false once there is no hope of an answer.
    fn check(&mut self, qemu: &mut Qemu, console: &Console) -> bool {
        if self.patience.is_zero() || self.looked.elapsed() < INTERVAL {
            return true;
        }
        // While this program was held up, as by Ctrl-Z, so was the guest.
        let held_up = self.looked.elapsed().saturating_sub(2 * INTERVAL);
        self.tick_seen.0 += held_up;
        self.interrupted = self.interrupted.map(|then| then + held_up);
        self.looked = Instant::now();
        // Time that the guest spends stopped by a debugger, for input or for output does not count against it.
        if qemu.is_held() || qemu.is_stopped() {
            self.tick_seen.0 = self.looked;
            self.interrupted = self.interrupted.and(Some(self.looked));
            return true;
        }
        if let Some(interrupted) = self.interrupted {
            return interrupted.elapsed() < GRACE;
        }
        let tick = self.tick_count.and_then(|address| qemu.read_word(address));
        let tick = tick.map(|tick| (console.runs, tick));
        let instructions = qemu.instructions();
        let halted = instructions == std::mem::replace(&mut self.instructions, instructions);
        let instructions = instructions.unwrap_or(0);

        if tick.is_some() && tick != self.tick {
            (self.tick, self.tick_seen) = (tick, (self.looked, instructions));
        } else if self.tick_seen.0.elapsed() >= self.patience + INTERVAL
            && (halted
                || instructions.saturating_sub(self.tick_seen.1) >= self.instructions_allowed)
        {
            qemu.inject_nmi();
            self.interrupted = Some(Instant::now());
        }
        true
    }
}
