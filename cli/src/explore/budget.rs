//! What a search may cost. It is counted in the checker's units of work, and so is the same on any host.

use crate::machine::{Ending, Ran, Settings};

/// For the seeds of a search, unless the user says how many.
pub const SEARCH: u64 = 120_000_000;
/// At most this much of it is left after a first seed that has been cut short.
pub const SEARCH_OF_ENDLESS: u64 = 40_000_000;
/// For shrinking one finding, and all of them.
pub const SHRINKING_ONE: u64 = 25_000_000;
pub const SHRINKING_ALL: u64 = 50_000_000;
/// A program whose plain run takes more is too long for a proof.
pub const LONGEST_TO_PROVE: u32 = 20_000_000;
/// What a boot costs.
pub const BOOT: u64 = 1_500_000;
/// What it costs to put memory back, and to send a report.
const REWIND: u64 = 30_000;
const REPORT: u64 = 200_000;
/// How much of a program that never ends a run is to see.
const GLIMPSE: u32 = 500_000;

/// What one run among others has cost.
pub fn of_run(ending: &Ending, settings: &Settings) -> u64 {
    let needs_boot = ending.is_suspect || !settings.qemu_args.is_empty();
    let reports = (ending.notices.len() + usize::from(ending.report.is_some())) as u64;
    u64::from(ending.ran.work) + if needs_boot { BOOT } else { REWIND } + reports * REPORT
}

/// The limit of work for later runs, by what the first has done within `limit`.
pub fn after_first(first: &Ending, limit: u32) -> u32 {
    let Ran { work, set_up, .. } = first.ran;
    let needed = match first.reached_limit && work > 8 * GLIMPSE {
        true => set_up.saturating_add(GLIMPSE),
        false => work.saturating_mul(8).saturating_add(5 * GLIMPSE),
    };
    needed.min(limit)
}

/// The limit of work for a walk. It may go round a spin loop thousands of times.
pub fn for_walk(first: &Ending) -> u32 {
    first.ran.work.saturating_mul(4).saturating_add(12 * GLIMPSE)
}

/// So much more work than a run has done, that no fair schedule needs as much.
pub fn ample(work: u32) -> u32 {
    work.saturating_mul(100).saturating_add(8_000_000).min(work.saturating_mul(10).max(100_000_000))
}
