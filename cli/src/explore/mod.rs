//! Running a program many times, to find every fault that some timing brings out, or to prove that there is none.
//!
//! Imports run down this list:
//!
//! - [`conclusion`] tells the verdict.
//! - [`proof`] walks all orders.
//! - [`search`] runs seeds, and tells each fault, which [`page`] can draw.
//! - [`hang`] and [`last_lines`] hold runs against each other, and [`coverage`] sums them up.
//! - [`sweep`] runs many seeds, and [`replay`] one.
//! - [`fault`] tells faults apart, [`verdict`] is what a search comes to, and [`budget`] what it may cost.

mod budget;
mod conclusion;
mod coverage;
mod fault;
mod hang;
mod last_lines;
mod page;
mod proof;
mod replay;
mod search;
mod sweep;
mod verdict;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::builder::BoolishValueParser;
use clap::{ArgAction, Args};

use crate::build::{Image, Kernel, Program};
use crate::machine::{self, Orders, Seed, Settings};
use crate::output::Output;
use crate::signal;
use search::{DEFAULT_SEEDS, Search};
use verdict::Verdict;

/// How many runs a proof may take, unless the user says.
const DEFAULT_RUNS: u32 = 100_000;

/// The flags that only `explore` has.
#[derive(Args)]
pub struct Options {
    /// How many seeds to try, from 1 or from --seed [default: 200, or fewer if they take long; 100000 runs with --all]
    #[arg(long, value_parser = machine::number(1, u32::MAX))]
    seeds: Option<u32>,
    /// Try every order that matters, to prove that a small C program has no fault
    #[arg(long, value_name = "0|1", action = ArgAction::Set, value_parser = BoolishValueParser::new(),
        num_args = 0..=1, require_equals = true, default_value = "0", default_missing_value = "1")]
    all: bool,
    /// With --all, try every order that there is, through the kernel's own queues. The tests compare the two
    #[arg(long, hide = true)]
    brute_force: bool,
    /// Also write the verdict to this file, for a script
    #[arg(long, value_name = "FILE", allow_hyphen_values = true)]
    json: Option<PathBuf>,
    /// Also write a page that steps through each finding, to NAME.html
    #[arg(long, short, value_name = "NAME", allow_hyphen_values = true)]
    out: Option<PathBuf>,
}

/// Searches, and reports each fault as it is found. Returns the exit status.
pub fn explore(program: &Program, settings: &Settings, options: &Options) -> Result<u8> {
    ensure!(
        !options.all || settings.seed.is_none(),
        "--all tries every order, and cannot be used with --seed"
    );
    let seed = settings.seed.clone().unwrap_or(Seed::whole(1));
    ensure!(seed.order.is_none(), "this seed names one order of --all, so it can only be run");
    let settings = Settings { seed: Some(seed), ..settings.clone() };
    settings.validate()?;

    let built = program.build(Kernel::Checked);
    let sources = built.as_ref().map_or(&program.files, |image| &image.inputs);
    let inputs = [sources.clone(), settings.input_files()].concat();
    let json = options.json.as_ref().map(|path| Output::new(path).check(&inputs)).transpose()?;
    let page = options
        .out
        .as_ref()
        .map(|name| Output::with_ending(name, ".html")?.check(&inputs))
        .transpose()?;
    let verdict = match built {
        Ok(image) => judge(program, &image, settings, options)
            .map_err(|error| (Verdict::unknown(&error), error)),
        Err(error) => Err((Verdict::unbuilt(&error), error)),
    };
    // Always, so that no script reads what an earlier command has left.
    let told = verdict.as_ref().unwrap_or_else(|(verdict, _)| verdict);
    json.map(|file| file.write(told.to_json())).transpose()?;
    if let Some(file) = page {
        file.write(page::of(&program.title(), told))?;
        eprintln!("eos: wrote {}", file.name());
    }
    verdict.map(|it| it.status).map_err(|(_, error)| error)
}

fn judge(
    program: &Program,
    image: &Image,
    settings: Settings,
    options: &Options,
) -> Result<Verdict> {
    let start = settings.seed.as_ref().map_or(1, |seed| seed.number);
    let wanted = options.seeds.unwrap_or(if options.all { DEFAULT_RUNS } else { DEFAULT_SEEDS });
    let last = start.checked_add(wanted - 1).context("the seeds would pass 4294967295")?;
    let mut search = Search::new(program, image, settings, wanted)?;
    search.draws = options.out.is_some();
    let proof = match options.all {
        true => proof::attempt(
            &mut search,
            wanted,
            if options.brute_force { Orders::Every } else { Orders::Reduced },
        )
        .map(Some),
        false => search.try_seeds(start..=last, options.seeds.is_none()).map(|()| None),
    };
    search.progress.finish_and_clear();
    if signal::status().is_some() {
        return Ok(conclusion::of_interrupted(&search));
    }
    conclusion::tell(search, proof?, wanted)
}
