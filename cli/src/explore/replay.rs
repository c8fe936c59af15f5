//! Running one seed as the user would, making its story short, and showing that.

use std::io::{self, Write};

use anyhow::Result;

use super::budget;
use super::fault::Fault;
use crate::build::Image;
use crate::machine::{Ending, Report, Run, Seed, Settings, Step};
use crate::signal;

/// How much of a failing run's own output is shown.
const OWN_LINES: usize = 10;

/// A run of one seed, with a boot to itself.
pub struct Replay {
    pub settings: Settings,
    pub ending: Ending,
    /// Without its notices.
    output: Vec<u8>,
}

impl Replay {
    /// Runs the seed of these settings.
    pub fn of(image: &Image, settings: Settings) -> Result<Self> {
        let (settings, mut output) = (Settings { hides_notices: true, ..settings }, Vec::new());
        let outcome = Run::new(image, &settings).execute(&mut output)?;
        let exit_status = outcome.ending.exit_status.or(Some(outcome.status()));
        Ok(Self { settings, ending: Ending { exit_status, ..outcome.ending }, output })
    }

    /// The work that it has been.
    pub fn cost(&self) -> u64 {
        budget::BOOT + u64::from(self.ending.ran.work)
    }

    /// The same, with a change to its seed.
    fn with(&self, image: &Image, change: impl FnOnce(&mut Seed)) -> Result<Self> {
        let mut settings = self.settings.clone();
        settings.seed.as_mut().map(change);
        Self::of(image, settings)
    }

    /// The same, without the choices that it does not need in order to show `fault`, as far as `budget` goes.
    pub fn shrink(mut self, image: &Image, fault: &Fault, budget: &mut u64) -> Result<Self> {
        if self.settings.seed.as_ref().is_some_and(|seed| seed.order.is_some()) {
            return self.shrink_order(image, fault, budget);
        }
        // Sets of classes to leave out. One that cannot be is tried again in halves.
        let mut trials = vec![self.ending.classes];
        let has_aims = |it: &Self| it.settings.seed.as_ref().is_some_and(|it| !it.aims.is_empty());
        let mut tries_without_aims = has_aims(&self);
        while *budget >= self.cost() && signal::status().is_none() {
            let (made, classes) = (self.ending.classes, trials.pop());
            let shorter = match classes.map(|classes| classes & made) {
                Some(0) => continue,
                Some(classes) => self.with(image, |seed| seed.classes &= made & !classes)?,
                None if std::mem::take(&mut tries_without_aims) => {
                    self.with(image, |seed| (seed.aims, seed.classes) = (Vec::new(), made))?
                }
                None => break,
            };
            *budget = budget.saturating_sub(shorter.cost());
            let classes = classes.unwrap_or(0) & made;
            if fault.is_in(&shorter.ending) {
                self = shorter;
            } else if classes.count_ones() > 1 {
                let upper =
                    (0..classes.count_ones() / 2).fold(classes, |rest, _| rest & (rest - 1));
                trials.extend([upper, classes & !upper]);
            }
        }
        Ok(self)
    }

    /// From the last turn, since those after one that is left out lose their meaning.
    fn shrink_order(mut self, image: &Image, fault: &Fault, budget: &mut u64) -> Result<Self> {
        let turns =
            self.settings.seed.iter().flat_map(|seed| &seed.order).map(|it| it.turns.len()).sum();
        for index in (0..turns).rev() {
            if *budget < self.cost() || signal::status().is_some() {
                break;
            }
            let shorter =
                self.with(image, |seed| _ = seed.order.as_mut().map(|it| it.turns.remove(index)))?;
            *budget = budget.saturating_sub(shorter.cost());
            if fault.is_in(&shorter.ending) {
                self = shorter;
            }
        }
        Ok(self)
    }

    fn lines(&self) -> impl DoubleEndedIterator<Item = &[u8]> {
        self.output.split_inclusive(|&byte| byte == b'\n')
    }

    /// What the kernel or the runner says of `fault`.
    pub fn report(&self, fault: &Fault) -> Report {
        let ending = &self.ending;
        let text = match fault {
            Fault::Notice(race) => {
                return ending
                    .notices
                    .iter()
                    .find(|it| it.covers(race))
                    .unwrap_or(race)
                    .report
                    .clone();
            }
            Fault::Failure { .. } if let Some(report) = &ending.report => return report.clone(),
            Fault::Output => ending.difference.clone().unwrap_or_default().into(),
            // The runner's own errors, such as a hang, come after what they are about.
            _ => match self.lines().rfind(|line| line.starts_with(b"eos: error: ")) {
                Some(line) => return Report { text: line.into(), ..ending.rest.clone() },
                None => {
                    format!("eos: error: exit status: {}", ending.exit_status.unwrap_or(1)).into()
                }
            },
        };
        Report { text, places: Vec::new(), ..ending.rest.clone() }
    }

    /// The steps that have led to it. A warning has none of its own, and gets the whole run's.
    pub fn steps(&self, fault: &Fault) -> Vec<Step> {
        let own = Some(self.report(fault).steps).filter(|steps| !steps.is_empty());
        own.unwrap_or_else(|| {
            self.ending.report.as_ref().unwrap_or(&self.ending.rest).steps.clone()
        })
    }

    /// Writes what the kernel says of `fault`. If that has ended the run, the last of what the program
    /// has printed comes first.
    pub fn show(&self, fault: &Fault, out: &mut impl Write) -> io::Result<()> {
        if let Fault::Notice(_) = fault {
            return out.write_all(self.report(fault).text.trim_ascii_start());
        }
        let mut skipped =
            self.lines().filter(|line| is_own(line)).count().saturating_sub(OWN_LINES);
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
        match self.ending.exit_status {
            Some(status @ 1..) if !self.lines().any(|line| line.starts_with(b"eos: error")) => {
                writeln!(out, "eos: the program has exited with status {status}")
            }
            _ => Ok(()),
        }
    }
}

fn is_own(line: &[u8]) -> bool {
    !line.starts_with(b"eos: ")
}
