//! Making the story of a failure short, and showing it.

use std::io::{self, Write};

use anyhow::Result;

use crate::build::Image;
use crate::machine::{Ending, Run, Seed, Settings};
use crate::signal;

/// How much of a failing run's own output is shown.
const OWN_LINES: usize = 10;

/// A run of one seed, as the user would replay it.
pub struct Story {
    pub settings: Settings,
    pub status: u8,
    pub ending: Ending,
    output: Vec<u8>,
}

impl Story {
    /// Runs the seed of these settings.
    pub fn of(image: &Image, settings: Settings) -> Result<Self> {
        let mut output = Vec::new();
        let outcome = Run::new(image, &settings).execute(&mut output)?;
        Ok(Self { settings, status: outcome.status(), ending: outcome.ending, output })
    }

    /// The same seed, with only these classes of switch.
    fn with_only(&self, image: &Image, classes: u32) -> Result<Self> {
        let seed = self.settings.seed.map(|seed| Seed { holds: seed.holds & classes, ..seed });
        Self::of(image, Settings { seed, ..self.settings.clone() })
    }

    /// The same story, without the switches that it does not need in order to fail.
    pub fn shrink(mut self, image: &Image, fails: impl Fn(&Self) -> bool) -> Result<Self> {
        // With its classes named, a seed tells its story even if it only hangs.
        if self.status == 0 {
            self = self.with_only(image, self.ending.holds)?;
        }
        // Sets of classes to leave out. One that cannot be is tried again in halves.
        let mut trials = vec![self.ending.holds];
        while let Some(classes) = trials.pop().filter(|_| signal::status().is_none()) {
            let classes = classes & self.ending.holds;
            if classes == 0 {
                continue;
            }
            let shorter = self.with_only(image, self.ending.holds & !classes)?;
            if fails(&shorter) && shorter.status == self.status && shorter.cause() == self.cause() {
                self = shorter;
            } else if classes.count_ones() > 1 {
                let upper =
                    (0..classes.count_ones() / 2).fold(classes, |rest, _| rest & (rest - 1));
                trials.extend([upper, classes & !upper]);
            }
        }
        Ok(self)
    }

    fn lines(&self) -> impl Iterator<Item = &[u8]> {
        self.output.split_inclusive(|&byte| byte == b'\n')
    }

    /// The first line of its report.
    fn cause(&self) -> Option<&[u8]> {
        self.lines().find(|line| line.starts_with(b"eos: error"))
    }

    /// Writes what the kernel says, and the last of what the program prints.
    pub fn show(&self, out: &mut impl Write) -> io::Result<()> {
        let is_own = |line: &[u8]| !line.starts_with(b"eos: ");
        let mut skipped = self.lines().filter(|it| is_own(it)).count().saturating_sub(OWN_LINES);
        if skipped > 0 {
            writeln!(out, "eos: ({skipped} earlier lines of output are in the replay)")?;
        }
        for line in self.lines() {
            match skipped > 0 && is_own(line) {
                true => skipped -= 1,
                false => out.write_all(line)?,
            }
        }
        if self.output.last().is_some_and(|&byte| byte != b'\n') {
            writeln!(out)?;
        }
        if self.cause().is_none() && self.status != 0 {
            writeln!(out, "eos: the program has exited with status {}", self.status)?;
        }
        Ok(())
    }
}
