//! Running seeds, and telling each fault that a run shows.
//!
//! The seeds run in order, until one has news: a fault, or accesses for later seeds to aim at. That is
//! dealt with, and the search goes on from there. So it goes the same way on any number of cores.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};

use super::budget;
use super::coverage::Coverage;
use super::fault::Fault;
use super::hang::Suspects;
use super::last_lines::LastLines;
use super::page;
use super::replay::Replay;
use super::sweep::{self, Sweep};
use super::verdict::Finding;
use crate::build::{Image, Program};
use crate::machine::{Ending, Report, Seed, Settings, input_was_asked_for};
use crate::{command_line, signal};

/// How many seeds a search has, unless the user says or the budget runs out.
pub const DEFAULT_SEEDS: u32 = 200;
/// This bounds what is kept.
const SEEDS_IN_A_BOOT: u64 = 1000;
/// This bounds the length of a seed.
const MOST_AIMS: usize = 24;

/// What the runs so far have shown.
pub struct Search<'a> {
    pub program: &'a Program,
    pub image: &'a Image,
    /// For the next seeds.
    pub settings: Settings,
    pub progress: ProgressBar,
    pub coverage: Coverage,
    pub last_lines: LastLines,
    /// The errors, which have been told, and the warnings, which are told in the end.
    pub faults: Vec<(Fault, Finding)>,
    /// Those that a run among others seemed to show, and its replay did not.
    pub dismissed: Vec<Fault>,
    /// The exit status for those errors.
    pub status: u8,
    /// Whether each finding gets a picture.
    pub draws: bool,
    /// The work that is left for seeds, and for shrinking.
    budget: u64,
    shrinking: u64,
    suspects: Suspects,
}

impl<'a> Search<'a> {
    /// One that is to have so many `runs` at most.
    pub fn new(
        program: &'a Program,
        image: &'a Image,
        settings: Settings,
        runs: u32,
    ) -> Result<Self> {
        let style = ProgressStyle::with_template(
            "eos: exploring {wide_bar} {pos}/{len} seeds, {eta} left",
        )?;
        Ok(Self {
            program,
            image,
            settings,
            progress: ProgressBar::new(runs.into()).with_style(style),
            coverage: Coverage::default(),
            last_lines: LastLines::default(),
            faults: Vec::new(),
            dismissed: Vec::new(),
            status: 0,
            draws: false,
            budget: 0,
            shrinking: budget::SHRINKING_ALL,
            suspects: Suspects::default(),
        })
    }

    /// Tries these seeds, or if it `has_budget` as many of them as that allows.
    pub fn try_seeds(&mut self, seeds: RangeInclusive<u32>, has_budget: bool) -> Result<()> {
        let first = self.measure()?;
        let budget = match first.reached_limit {
            _ if !has_budget => u64::MAX,
            _ if self.coverage.never_began(self.image) => 0,
            true => budget::SEARCH_OF_ENDLESS,
            false => budget::SEARCH.saturating_sub(budget::of_run(&first, &self.settings)),
        };
        self.try_further(*seeds.start(), seeds.end() - seeds.start(), budget)
    }

    /// Runs the first seed, by which the others get their limit of work.
    pub fn measure(&mut self) -> Result<Ending> {
        let first = Replay::of(self.image, self.settings.clone())?;
        self.progress.inc(1);
        let work = Some(self.settings.work()).filter(|&limit| limit != 0);
        self.take(first.settings.clone(), &first.ending, Some(&first))?;
        self.settings.work = work.map(|limit| budget::after_first(&first.ending, limit));
        Ok(first.ending)
    }

    /// Tries so many seeds after the `first`, as far as `budget` goes.
    pub fn try_further(&mut self, first: u32, count: u32, budget: u64) -> Result<()> {
        let mut seeds = u64::from(first) + 1..u64::from(first) + 1 + u64::from(count);
        self.budget = budget;
        while !seeds.is_empty() && self.budget > 0 && signal::status().is_none() {
            let settings = &self.settings.clone();
            let sweep = Sweep {
                image: self.image,
                settings,
                is_wanted: &|ending| self.has_news(ending),
                budget: self.budget,
                progress: &self.progress,
            };
            let end = seeds.end.min(seeds.start + SEEDS_IN_A_BOOT * sweep::cores());
            for ending in sweep.run(seeds.start..end)? {
                self.take(settings.with_seed(seeds.start as u32), &ending, None)?;
                seeds.start += 1;
            }
            self.progress.set_position(self.coverage.seeds.into());
        }
        self.look_for_hang()
    }

    /// Whether any error has been told.
    pub fn has_failed(&self) -> bool {
        self.status != 0
    }

    fn is_new(&self, fault: &Fault) -> bool {
        !self.faults.iter().map(|it| &it.0).chain(&self.dismissed).any(|known| known.covers(fault))
    }

    fn has_news(&self, ending: &Ending) -> bool {
        let has_room = self.settings.seed.as_ref().is_some_and(|it| it.aims.len() < MOST_AIMS);
        has_room && !ending.aims.is_empty()
            || Fault::all_of(ending).any(|fault| fault.is_error() && self.is_new(&fault))
    }

    /// Takes in a run, which may have been a `replay` already.
    pub fn take(
        &mut self,
        settings: Settings,
        ending: &Ending,
        replay: Option<&Replay>,
    ) -> Result<()> {
        if signal::status().is_some() {
            return Ok(());
        }
        let cost = budget::of_run(ending, &settings);
        let boot = if self.has_news(ending) { budget::BOOT } else { 0 };
        self.budget = self.budget.saturating_sub(cost + boot);
        self.coverage.add(ending);
        if let Some(Seed { aims, .. }) = &mut self.settings.seed {
            let new = Vec::from_iter(ending.aims.iter().filter(|site| !aims.contains(site)));
            aims.extend(new.into_iter().take(MOST_AIMS.saturating_sub(aims.len())));
        }
        for fault in Fault::all_of(ending) {
            match (&fault, replay) {
                _ if !self.is_new(&fault) => {}
                (Fault::Notice(race), _) if !race.is_error => {
                    let finding = self.finding(&fault, &race.report, &settings)?;
                    self.faults.push((fault, finding));
                }
                (_, Some(replay)) if replay.ending.classes == 0 => self.tell(fault, replay)?,
                _ if self.confirm(&fault, settings.clone())? => {}
                _ => self.dismissed.push(fault),
            }
        }
        if ending.exit_status == Some(0) {
            self.last_lines.add(&settings, ending);
            self.suspects.add(settings, ending);
        }
        Ok(())
    }

    /// Tells a hang, if the runs so far have one.
    pub fn look_for_hang(&mut self) -> Result<()> {
        for settings in self.suspects.take_trials(self.image) {
            if self.is_new(&Fault::Hang) {
                self.confirm(&Fault::Hang, settings)?;
            }
        }
        Ok(())
    }

    /// Replays a seed that seems to show `fault`. Returns whether it does, and then tells its shortest story.
    fn confirm(&mut self, fault: &Fault, mut settings: Settings) -> Result<bool> {
        // A failure may have been judged at a limit that the user's replay will not have.
        if !matches!(fault, Fault::Notice(_)) {
            settings.work = None;
        }
        let replay = Replay::of(self.image, settings)?;
        self.budget = self.budget.saturating_sub(replay.cost());
        if !fault.is_in(&replay.ending) {
            return Ok(false);
        }
        let mut budget = self.shrinking.min(budget::SHRINKING_ONE);
        self.shrinking -= budget;
        let shortest = replay.shrink(self.image, fault, &mut budget)?;
        self.shrinking += budget;
        self.tell(fault.clone(), &shortest).map(|()| true)
    }

    fn finding(&self, fault: &Fault, report: &Report, settings: &Settings) -> Result<Finding> {
        let picture = self.draws.then(|| page::picture(self.image, fault, settings)).transpose()?;
        Ok(Finding {
            picture: picture.map(Into::into),
            ..Finding::of(report, self.command(settings))
        })
    }

    /// The command that repeats a run.
    pub fn command(&self, settings: &Settings) -> String {
        command_line::to_run(self.program, settings)
    }

    fn tell(&mut self, fault: Fault, replay: &Replay) -> Result<()> {
        if signal::status().is_some() {
            return Ok(());
        }
        let command = self.command(&replay.settings);
        self.progress.suspend(|| {
            let (out, settings) = (&mut io::stdout(), &replay.settings);
            replay.show(&fault, out)?;
            settings.seed.iter().try_for_each(|seed| writeln!(out, "eos: seed {seed} fails"))?;
            writeln!(out, "eos: replay it with: {command}")?;
            if settings.input.is_none() && input_was_asked_for() {
                writeln!(out, "eos: and give it the same input")?;
            }
            io::Result::Ok(())
        })?;
        let is_failure = matches!(fault, Fault::Failure { .. });
        let status = replay.ending.exit_status.filter(|_| is_failure && self.status <= 1);
        self.status = self.status.max(status.unwrap_or(1));
        let finding = self.finding(&fault, &replay.report(&fault), &replay.settings)?;
        self.faults.push((fault, finding));
        Ok(())
    }
}
