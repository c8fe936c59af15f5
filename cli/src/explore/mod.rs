//! Running a program with many seeds, to find every fault that some timing brings out.
//!
//! The checker in the guest finds what one run can show. A hang shows only beside other runs: one
//! seed leaves tasks stuck that another brings to their end.
//!
//! The seeds run in order, until one has news: a fault, or accesses for later seeds to aim at. That is
//! dealt with, and the search goes on from there. So it goes the same way on any number of cores.

mod budget;
mod coverage;
mod fault;
mod replay;
mod sweep;

use std::io::{self, Write};
use std::ops::Range;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

use crate::build::{Image, Language, Program};
use crate::machine::{Ending, Hang, Seed, Settings, input_was_asked_for};
use crate::{command_line, signal};
use coverage::{Coverage, count};
use fault::Fault;
use replay::Replay;
use sweep::Sweep;

/// How many seeds a search has, unless the user says or the budget runs out.
const DEFAULT_SEEDS: u32 = 200;
/// This bounds what is kept.
const SEEDS_IN_A_BOOT: u64 = 1000;
/// This bounds the length of a seed.
const MOST_AIMS: usize = 24;
/// How many runs that only seem to hang are each given the time to show that they do not.
const MOST_FALSE_HANGS: u32 = 2;

/// Tries `seeds` seeds, or as many as the default budget allows, and reports each fault as it is found.
/// Returns the exit status.
pub fn explore(program: &Program, settings: &Settings, seeds: Option<u32>) -> Result<u8> {
    let first = settings.seed.clone().unwrap_or(Seed::whole(1));
    let (start, wanted) = (first.number, seeds.unwrap_or(DEFAULT_SEEDS));
    let settings = Settings { seed: Some(first), ..settings.clone() };
    settings.validate()?;
    let last = start.checked_add(wanted - 1).context("the seeds would pass 4294967295")?;
    let style =
        ProgressStyle::with_template("eos: exploring {wide_bar} {pos}/{len} seeds, {eta} left")?;
    let mut search = Search {
        program,
        image: &program.build(settings.kernel())?,
        settings,
        progress: ProgressBar::new(wanted.into()).with_style(style),
        budget: if seeds.is_some() { u64::MAX } else { budget::SEARCH },
        shrinking: budget::SHRINKING_ALL,
        coverage: Coverage::default(),
        faults: Vec::new(),
        dismissed: Vec::new(),
        status: 0,
        best: None,
        worst: Vec::new(),
        false_hangs: 0,
        results: Vec::new(),
    };
    let outcome = search.run(start.into()..u64::from(last) + 1, seeds.is_some());
    search.progress.finish_and_clear();
    signal::status().map_or_else(|| outcome.and_then(|()| search.conclude(wanted)), Ok)
}

/// What the seeds so far have shown.
struct Search<'a> {
    program: &'a Program,
    image: &'a Image,
    /// For the next seeds.
    settings: Settings,
    progress: ProgressBar,
    /// The work that is left for seeds, and for shrinking.
    budget: u64,
    shrinking: u64,
    coverage: Coverage,
    /// Those that have been told, and the warnings, which are told in the end.
    faults: Vec<Fault>,
    /// Those that a run among others seemed to show, and its replay did not.
    dismissed: Vec<Fault>,
    status: u8,
    /// The run that has left the fewest tasks, and a few that have left more than that.
    best: Option<(Settings, Ending)>,
    worst: Vec<(Settings, Ending)>,
    false_hangs: u32,
    /// Up to two runs that have printed different results.
    results: Vec<(Settings, u32)>,
}

impl Search<'_> {
    fn run(&mut self, mut seeds: Range<u64>, must_try_all: bool) -> Result<()> {
        // The first seed measures the program.
        let first = Replay::of(self.image, self.settings.clone())?;
        self.progress.inc(1);
        let work = Some(self.settings.work()).filter(|&limit| limit != 0);
        self.take(first.settings.clone(), &first.ending.clone(), Some(&first))?;
        self.settings.work = work.map(|limit| budget::after_first(&first.ending, limit));
        if first.ending.reached_limit && !must_try_all {
            self.budget = self.budget.min(budget::SEARCH_OF_ENDLESS);
        }
        seeds.start += 1;

        let is_futile = self.coverage.never_began(self.image) && !must_try_all;
        while !seeds.is_empty() && self.budget > 0 && !is_futile && signal::status().is_none() {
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

    fn is_new(&self, fault: &Fault) -> bool {
        !self.faults.iter().chain(&self.dismissed).any(|known| known.covers(fault))
    }

    fn has_news(&self, ending: &Ending) -> bool {
        let has_room = self.settings.seed.as_ref().is_some_and(|it| it.aims.len() < MOST_AIMS);
        has_room && !ending.aims.is_empty()
            || Fault::all_of(ending).any(|fault| fault.is_error() && self.is_new(&fault))
    }

    /// Takes in the run of one seed, which may have been a `replay` already.
    fn take(&mut self, settings: Settings, ending: &Ending, replay: Option<&Replay>) -> Result<()> {
        if signal::status().is_some() {
            return Ok(());
        }
        let cost = budget::of_run(ending, &settings);
        let boot = if self.has_news(ending) { budget::BOOT } else { 0 };
        self.budget = self.budget.saturating_sub(cost + boot);
        self.coverage.add(ending);
        if let Some(Seed { aims, .. }) = &mut self.settings.seed {
            aims.extend(ending.aims.iter().take(MOST_AIMS.saturating_sub(aims.len())));
        }
        for fault in Fault::all_of(ending) {
            match replay {
                _ if !self.is_new(&fault) => {}
                _ if !fault.is_error() => self.faults.push(fault),
                Some(replay) if replay.ending.classes == 0 => self.tell(fault, replay)?,
                _ => self.confirm(fault, settings.clone())?,
            }
        }
        if ending.exit_status == Some(0) {
            self.compare(settings, ending);
        }
        Ok(())
    }

    /// Keeps what is needed to hold a run that has passed against the others.
    fn compare(&mut self, settings: Settings, ending: &Ending) {
        let result = ending.ran.result;
        let is_other = self.results.len() < 2 && self.results.iter().all(|it| it.1 != result);
        if result != 0 && !ending.reached_limit && is_other {
            self.results.push((settings.clone(), result));
        }
        // A run that is cut short may leave few tasks only because it has started few.
        let rank = |it: &Ending| (it.reached_limit.then_some(!it.ran.tasks), it.left, it.ran.work);
        if self.best.as_ref().is_none_or(|(_, best)| rank(ending) < rank(best)) {
            self.best = Some((settings.clone(), ending.clone()));
        }
        let alike = self.worst.iter().filter(|(_, it)| it.left == ending.left).count();
        if ending.left.live > 0 && alike < MOST_FALSE_HANGS as usize && self.worst.len() < 64 {
            self.worst.push((settings, ending.clone()));
        }
    }

    /// Gives the runs that have left more than the best far more time than that took.
    fn look_for_hang(&mut self) -> Result<()> {
        let Some((_, best)) = self.best.clone() else { return Ok(()) };
        let Some(work) = budget::ample(best.ran.work) else { return Ok(()) };
        let hang = Hang { best: [best.left.live, best.left.waiting], work };
        let sees_all = self.image.language == Language::CheckedC;
        for (mut settings, ending) in std::mem::take(&mut self.worst) {
            let is_comparable = !best.reached_limit || best.ran.tasks == ending.ran.tasks;
            let seems_so =
                is_comparable && hang.is_shown_by(ending.left, ending.reached_limit && sees_all);
            if seems_so && self.is_new(&Fault::Hang) && self.false_hangs < MOST_FALSE_HANGS {
                let ticks = settings.ticks(self.image);
                if ticks != 0 && ending.reached_limit {
                    let ample = ticks.max(best.ran.ticks).max(5000).saturating_mul(10);
                    settings.ticks = Some(ample.min(u32::MAX - 1));
                }
                if let Some(seed) = &mut settings.seed {
                    (seed.hang, seed.classes) = (Some(hang), seed.classes & ending.classes);
                }
                self.confirm(Fault::Hang, settings)?;
                self.false_hangs += 1;
                self.dismissed.clear();
            }
        }
        Ok(())
    }

    /// Replays a seed that seems to show `fault`, and tells its shortest story if it does.
    fn confirm(&mut self, fault: Fault, mut settings: Settings) -> Result<()> {
        // A failure may have been judged at a limit that the user's replay will not have.
        if !matches!(fault, Fault::Race(_)) {
            settings.work = None;
        }
        let replay = Replay::of(self.image, settings)?;
        self.budget = self.budget.saturating_sub(replay.cost());
        if !fault.is_in(&replay.ending) {
            self.dismissed.push(fault);
            return Ok(());
        }
        let mut budget = self.shrinking.min(budget::SHRINKING_ONE);
        self.shrinking -= budget;
        let shortest = replay.shrink(self.image, &fault, &mut budget)?;
        self.shrinking += budget;
        self.tell(fault, &shortest)
    }

    fn tell(&mut self, fault: Fault, replay: &Replay) -> Result<()> {
        if signal::status().is_some() {
            return Ok(());
        }
        self.progress.suspend(|| {
            let (out, settings) = (&mut io::stdout(), &replay.settings);
            replay.show(&fault, out)?;
            settings.seed.iter().try_for_each(|seed| writeln!(out, "eos: seed {seed} fails"))?;
            writeln!(out, "eos: replay it with: {}", command_line::to_run(self.program, settings))?;
            if settings.input.is_none() && input_was_asked_for() {
                writeln!(out, "eos: and give it the same input")?;
            }
            io::Result::Ok(())
        })?;
        let is_failure = matches!(fault, Fault::Failure { .. });
        let status = replay.ending.exit_status.filter(|_| is_failure && self.status <= 1);
        self.status = self.status.max(status.unwrap_or(1));
        self.faults.push(fault);
        Ok(())
    }

    /// Tells the warnings and the verdict. Returns the exit status.
    fn conclude(&self, wanted: u32) -> Result<u8> {
        let out = &mut io::stdout();
        let errors = Vec::from_iter(self.faults.iter().filter(|it| it.is_error()));
        let mut warnings = 0;
        for fault in self.faults.iter().filter(|it| !errors.iter().any(|error| error.covers(it))) {
            if let Fault::Race(race) = fault {
                out.write_all(race.text.trim_ascii_start())?;
                warnings += 1;
            }
        }
        if let ([one, other], true) = (&self.results[..], errors.is_empty()) {
            self.tell_results([&one.0, &other.0], out)?;
        }
        let seeds = count(self.coverage.seeds as usize, "seed");
        let doubt = self.coverage.doubt(self.image).filter(|_| errors.is_empty());
        let verdict = match doubt {
            Some(doubt) => format!("inconclusive: {doubt}; {seeds} tried"),
            None if !errors.is_empty() => format!("{} in {seeds}", count(errors.len(), "fault")),
            None if self.coverage.seeds == 1 => format!("{seeds} passes"),
            None => format!("{seeds} pass"),
        };
        let is_spent = self.coverage.seeds < wanted && doubt.is_none();
        let spent =
            if is_spent { ", which used up the budget (--seeds asks for more)" } else { "" };
        let details = self.coverage.details(self.image, &self.settings, warnings);
        writeln!(out, "eos: {verdict}{spent}; {details}")?;
        Ok(if doubt.is_some() { 2 } else { self.status })
    }

    /// Shows how the output of two seeds differs, unless that is only in order or in length.
    fn tell_results(&self, seeds: [&Settings; 2], out: &mut impl Write) -> Result<()> {
        let [one, other] = seeds.map(|settings| Replay::of(self.image, settings.clone()));
        let (one, other) = (one?, other?);
        let Some(lines) = one.last_line_not_in(&other).zip(other.last_line_not_in(&one)) else {
            return Ok(());
        };
        writeln!(out, "eos: note: seeds print different results; if they should not, assert that")?;
        for (seed, line) in seeds.iter().flat_map(|it| &it.seed).zip([lines.0, lines.1]) {
            writeln!(out, "eos:   seed {seed} prints: {}", String::from_utf8_lossy(line))?;
        }
        Ok(())
    }
}
