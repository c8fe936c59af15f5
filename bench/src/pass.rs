//! The instructions of one pass of a row.

use crate::image::Image;
use crate::program::{self, Program};
use crate::steps;

/// Enough to settle down, and few enough to log.
const PASSES: usize = 8;

/// Lists a late pass of one of a program's rows, each of which reads the time-stamp counter before
/// and after its loop.
pub fn of_loop(program: Program, row: &str) -> String {
    let program = program.define("PASSES", PASSES);
    let image = Image::of(&program);
    let (steps, output) = steps::record(&program, &image);
    let index =
        program::figures(&output).iter().position(|(name, _)| name == row).expect("the row");

    let addresses = Vec::from_iter(steps.iter().map(|step| step.address));
    let mut parts = addresses.split(|&address| image.instruction(address) == "rdtsc");
    let all_passes = parts.nth(2 * index + 1).expect("the row's loop");
    // Any instruction that runs once in each pass will do to cut them apart.
    let times = |address| all_passes.iter().filter(|&&other| other == address).count();
    let cut = all_passes.iter().find(|&&it| image.is_application(it) && times(it) == PASSES);
    let cuts = Vec::from_iter((0..all_passes.len()).filter(|&at| Some(&all_passes[at]) == cut));
    image.listing(&all_passes[cuts[PASSES - 3]..cuts[PASSES - 2]])
}

/// Lists the last tick of a row of `ticks.c`: a run of the kernel's instructions that lies between
/// two of the loop that watches for it.
pub fn of_tick(program: Program, row: &str) -> String {
    // A high rate leaves less of that loop to log.
    let program = program.define("PASSES", 2).with(&["--hz=10000"]);
    let image = Image::of(&program);
    let (steps, output) = steps::record(&program, &image);
    let index =
        program::figures(&output).iter().position(|(name, _)| name == row).expect("the row");

    let addresses = Vec::from_iter(steps.iter().map(|step| step.address));
    let rounds = addresses.split(|&address| image.instruction(address) == "rdtsc");
    let ticks = rounds.filter_map(|round| {
        let is_watching = round.iter().filter(|&&it| image.instruction(it) == "nop").count() == 200;
        let tick = Vec::from_iter(round.iter().copied().filter(|&it| !image.is_application(it)));
        (is_watching && !tick.is_empty()).then_some(tick)
    });
    image.listing(&{ ticks }.nth(2 * index + 1).expect("a tick"))
}
