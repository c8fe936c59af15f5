//! Running a range of seeds on all cores, many in each boot.

use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::{io, thread};

use anyhow::Result;
use indicatif::ProgressBar;

use super::budget;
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
    /// The work that it may do.
    pub budget: u64,
    pub progress: &'a ProgressBar,
}

impl Sweep<'_> {
    /// The seeds' endings in order, up to the first that is wanted or uses the budget up. The result is
    /// the same on any number of cores.
    pub fn run(&self, seeds: Range<u64>) -> Result<Vec<Ending>> {
        let (share, end) =
            ((seeds.end - seeds.start).div_ceil(cores()), &AtomicU64::new(seeds.end));
        let shares = thread::scope(|scope| {
            let starts = seeds.clone().step_by(share as usize);
            let work = |first| scope.spawn(move || self.work(first..first + share, end));
            let workers = Vec::from_iter(starts.map(work));
            Result::<Vec<_>>::from_iter(workers.into_iter().map(|it| it.join().expect("no panic")))
        })?;
        let (mut endings, mut spent) = (shares.concat(), 0);
        let last = endings.iter().position(|ending| self.stops_at(ending, &mut spent));
        endings.truncate(last.map_or(usize::MAX, |last| last + 1));
        Ok(endings)
    }

    fn stops_at(&self, ending: &Ending, spent: &mut u64) -> bool {
        *spent += budget::of_run(ending, self.settings);
        *spent >= self.budget || (self.is_wanted)(ending)
    }

    /// Runs those of `seeds` that lie before `end`, which falls as workers come to stop.
    fn work(&self, seeds: Range<u64>, end: &AtomicU64) -> Result<Vec<Ending>> {
        let (mut endings, mut spent) = (Vec::new(), 0);
        // Returns whether the next seed is still needed.
        let mut take = |endings: &mut Vec<Ending>, ending: Option<&Ending>| {
            let next = seeds.start + (endings.len() + usize::from(ending.is_some())) as u64;
            if let Some(ending) = ending {
                self.progress.inc(1);
                if self.stops_at(ending, &mut spent) {
                    end.fetch_min(next, Relaxed);
                }
                endings.push(ending.clone());
            }
            next < end.load(Relaxed).min(seeds.end)
        };
        while take(&mut endings, None) && signal::status().is_none() {
            let first = seeds.start + endings.len() as u64;
            let count = end.load(Relaxed).min(seeds.end).saturating_sub(first).max(1) as u32;
            let settings = Settings {
                // Between seeds the guest puts its memory back, but not the devices that a user has added.
                seeds_in_boot: if self.settings.qemu_args.is_empty() { count } else { 1 },
                is_quiet: true,
                no_summary: true,
                ..self.settings.with_seed(first as u32)
            };
            let run = Run::new(self.image, &settings);
            let outcome = run.execute_while(&mut io::sink(), |new| {
                new.iter().all(|it| take(&mut endings, Some(it))) && take(&mut endings, None)
            })?;
            if let Some(status) = outcome.status.filter(|_| signal::status().is_none()) {
                let exit_status = outcome.ending.exit_status.or(Some(status));
                take(&mut endings, Some(&Ending { exit_status, ..outcome.ending }));
            }
        }
        Ok(endings)
    }
}
