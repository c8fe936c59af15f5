//! Running a range of seeds on all cores, many in each boot.

use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::{io, thread};

use anyhow::Result;
use indicatif::ProgressBar;

use crate::build::Image;
use crate::machine::{Ending, Run, Settings};
use crate::signal;

/// How many cores there are.
pub fn cores() -> u64 {
    thread::available_parallelism().map_or(1, NonZero::get) as u64
}

/// How to run the seeds, and which of their endings is looked for.
pub struct Sweep<'a> {
    pub image: &'a Image,
    pub settings: &'a Settings,
    pub is_wanted: &'a (dyn Fn(&Ending) -> bool + Sync),
    pub progress: &'a ProgressBar,
}

impl Sweep<'_> {
    /// The seeds' endings in order, up to the first that fails or is wanted. The result is the same
    /// on any number of cores.
    pub fn run(&self, seeds: Range<u64>) -> Result<Vec<Ending>> {
        let (share, end) =
            ((seeds.end - seeds.start).div_ceil(cores()), &AtomicU64::new(seeds.end));
        let shares = thread::scope(|scope| {
            let starts = seeds.clone().step_by(share as usize);
            let work = |first| scope.spawn(move || self.work(first..first + share, end));
            let workers = Vec::from_iter(starts.map(work));
            Result::<Vec<_>>::from_iter(workers.into_iter().map(|it| it.join().expect("no panic")))
        })?;
        let count = end.load(Relaxed) - seeds.start;
        Ok(shares.into_iter().flatten().take(count as usize).collect())
    }

    fn stops_at(&self, ending: &Ending) -> bool {
        ending.exit_status != Some(0) || (self.is_wanted)(ending)
    }

    /// Runs those of `seeds` that lie before `end`, which falls as workers come to stop.
    fn work(&self, seeds: Range<u64>, end: &AtomicU64) -> Result<Vec<Ending>> {
        // Between seeds the guest puts its memory back, but not the devices that a user has added.
        let shares_boots = self.settings.qemu_args.is_empty();
        let (mut endings, mut has_doubt) = (Vec::new(), false);
        loop {
            let first = seeds.start + endings.len() as u64;
            let left = end.load(Relaxed).min(seeds.end).saturating_sub(first);
            if left == 0 || signal::status().is_some() {
                return Ok(endings);
            }
            let count = if shares_boots && !has_doubt { left } else { 1 };
            let mut new = self.boot(first, count, end)?;
            let stop = new.iter().position(|ending| self.stops_at(ending));
            // What counts is the run that the user can replay: one that has a boot to itself.
            has_doubt = stop.is_some() && count > 1;
            match stop {
                Some(index) if has_doubt => new.truncate(index),
                Some(_) => _ = end.fetch_min(first + 1, Relaxed),
                None => {}
            }
            endings.extend(new);
        }
    }

    /// Runs up to `count` seeds in one boot.
    fn boot(&self, first: u64, count: u64, end: &AtomicU64) -> Result<Vec<Ending>> {
        let settings = Settings {
            seeds_in_boot: count as u32,
            no_summary: true,
            ..self.settings.with_seed(first as u32)
        };
        let mut seen = 0;
        let outcome = Run::new(self.image, &settings).execute_while(&mut io::sink(), |passed| {
            let new = &passed[std::mem::replace(&mut seen, passed.len())..];
            self.progress.inc(new.len() as u64);
            !new.iter().any(self.is_wanted) && first + (seen as u64) < end.load(Relaxed)
        })?;
        let mut endings = outcome.passed;
        if let Some(status) = outcome.status {
            self.progress.inc(1);
            endings.push(Ending { exit_status: Some(status), ..outcome.ending });
        }
        Ok(endings)
    }
}
