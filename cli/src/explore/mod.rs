//! Running a program with many seeds, to find the timing at which it fails.
//!
//! The checker in the guest finds what one run can show. A hang shows only beside other runs: one
//! seed leaves tasks stuck that another brings to their end.

mod story;
mod sweep;

use std::io::{self, Write};
use std::ops::Range;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

use crate::build::{Image, Language, Program};
use crate::machine::{Ending, Left, Seed, Settings, Warning, input_was_asked_for};
use crate::{command_line, signal};
use story::Story;
use sweep::Sweep;

/// Hangs are judged between boots, so the first are short. The last figure bounds what is kept.
const SEEDS_IN_A_BOOT: Range<u64> = 16..1000;
/// A seed that seems to hang gets this many times the ticks. No seed is that much slower than another.
const MORE_TIME: u32 = 10;

/// Tries `seeds` seeds, and reports the lowest that fails. Returns the exit status.
pub fn explore(program: &Program, settings: &Settings, seeds: u32) -> Result<u8> {
    let first = settings.seed.unwrap_or(Seed::whole(1));
    let settings = &Settings { seed: Some(first), ..settings.clone() };
    settings.validate()?;
    let last = first.number.checked_add(seeds - 1).context("the seeds would pass 4294967295")?;
    let style =
        ProgressStyle::with_template("eos: exploring {wide_bar} {pos}/{len} seeds, {eta} left")?;
    let mut search = Search {
        image: &program.build(settings.kernel())?,
        settings,
        progress: ProgressBar::new(seeds.into()).with_style(style),
        reached_limit: 0,
        warnings: Vec::new(),
        tidiest: None,
    };
    let found = search.run(first.number.into()..u64::from(last) + 1);
    search.progress.finish_and_clear();
    if let Some(status) = signal::status() {
        return Ok(status);
    }

    let mut out = io::stdout();
    let Some(story) = found? else {
        search.warnings.iter().try_for_each(|warning| out.write_all(&warning.text))?;
        let (limited, limit) = (search.reached_limit, settings.ticks());
        writeln!(
            out,
            "eos: {seeds} seeds pass; {limited} of them only reached the limit of {limit} ticks"
        )?;
        return Ok(0);
    };
    story.show(&mut out)?;
    if let (0, Some((_, other))) = (story.status, search.tidiest) {
        writeln!(out, "eos: error: hang: tasks are left that come to their end with seed {other}")?;
    }
    writeln!(out, "eos: seed {} fails", story.settings.seed.unwrap_or(first))?;
    writeln!(out, "eos: replay it with: {}", command_line::to_run(program, &story.settings))?;
    if settings.input.is_none() && input_was_asked_for() {
        writeln!(out, "eos: and give it the same input")?;
    }
    Ok(story.status.max(1))
}

/// What the seeds so far have shown.
struct Search<'a> {
    image: &'a Image,
    settings: &'a Settings,
    progress: ProgressBar,
    reached_limit: u32,
    warnings: Vec<Warning>,
    /// The fewest tasks that a seed has left, and that seed.
    tidiest: Option<(Left, u64)>,
}

impl Search<'_> {
    fn run(&mut self, seeds: Range<u64>) -> Result<Option<Story>> {
        let (mut first, mut in_a_boot) = (seeds.start, SEEDS_IN_A_BOOT.start);
        while first < seeds.end && signal::status().is_none() {
            let end = seeds.end.min(first + in_a_boot * sweep::cores());
            if let Some(story) = self.round(first..end)? {
                return Ok(Some(story));
            }
            (first, in_a_boot) = (end, SEEDS_IN_A_BOOT.end.min(8 * in_a_boot));
        }
        Ok(None)
    }

    fn round(&mut self, seeds: Range<u64>) -> Result<Option<Story>> {
        let Self { image, settings, progress, .. } = self;
        let endings =
            Sweep { image, settings, is_wanted: &|_| false, progress }.run(seeds.clone())?;
        for (seed, ending) in seeds.clone().zip(&endings) {
            if ending.exit_status != Some(0) {
                return self.tell(self.settings, seed).map(Some);
            }
            self.note(seed, ending);
        }

        let suspects = seeds.zip(&endings).filter(|(_, ending)| self.is_hang(ending));
        let suspects = Vec::from_iter(suspects.map(|(seed, _)| seed));
        let (Some(&first), Some(&last)) = (suspects.first(), suspects.last()) else {
            return Ok(None);
        };
        let ticks = Some(self.settings.ticks().saturating_mul(MORE_TIME).min(u32::MAX - 1));
        let patient = &Settings { ticks, ..self.settings.clone() };
        let (is_wanted, progress) = (&|it: &Ending| self.is_hang(it), &ProgressBar::hidden());
        let sweep = Sweep { image: self.image, settings: patient, is_wanted, progress };
        match (first..).zip(sweep.run(first..last + 1)?).last() {
            Some((seed, ending)) if ending.exit_status != Some(0) => {
                self.tell(patient, seed).map(Some)
            }
            Some((seed, ending)) if self.is_hang(&ending) => {
                let was_suspect = suspects.contains(&seed);
                self.tell(if was_suspect { self.settings } else { patient }, seed).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Takes in a seed that has passed.
    fn note(&mut self, seed: u64, ending: &Ending) {
        self.reached_limit += u32::from(ending.reached_limit);
        self.tidiest = self.tidiest.into_iter().chain([(ending.left, seed)]).min();
        for warning in &ending.warnings {
            if self.warnings.iter().all(|known| known.lines != warning.lines) {
                self.warnings.push(warning.clone());
            }
        }
    }

    fn is_hang(&self, &Ending { left, reached_limit, .. }: &Ending) -> bool {
        let Some((best, _)) = self.tidiest else { return false };
        // In Rust, a seed's ticks may be too short for any work to end in time.
        let spins = reached_limit && best.live == 0 && self.image.language == Language::CheckedC;
        left.live > best.live && (left.stuck > best.waiting || spins)
    }

    /// The shortest story of a seed that fails or hangs.
    fn tell(&self, settings: &Settings, seed: u64) -> Result<Story> {
        let story = Story::of(self.image, settings.with_seed(seed as u32))?;
        story.shrink(self.image, |story| story.status != 0 || self.is_hang(&story.ending))
    }
}
