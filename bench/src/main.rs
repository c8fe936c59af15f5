//! `make bench`: prints the kernel's figures beside its peers', and fails if a target is missed.
//!
//! `docs/performance.md` has the method.

mod code;
mod image;
mod pass;
mod program;
mod proofs;
mod races;
mod rows;
mod steps;
mod stretches;
mod table;

use std::collections::HashMap;
use std::process::ExitCode;

use clap::Parser;

use program::Program;
use rows::{CROWDS, FIGURES, LONG_CALLS, MEAN_TARGET, Source, WORKLOADS, best, c, ratio, rust};
use table::Row;

/// How many stretches with interrupts off are listed.
const STRETCHES: usize = 20;

/// Measures the kernel, and compares it with its peers and its targets
#[derive(Parser)]
struct Arguments {
    /// Measure only the rows whose names contain one of these words
    words: Vec<String>,
    /// In place of the table, list the instructions or functions behind this row's figure
    #[arg(long, value_name = "ROW")]
    list: Option<String>,
}

fn main() -> ExitCode {
    let Arguments { words, list } = Arguments::parse();
    let words = Vec::from_iter(words.iter().flat_map(|words| words.split_whitespace()));
    match list.map_or_else(|| print_table(&words), |row| print_list(&row)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("eos: {message}");
            ExitCode::FAILURE
        }
    }
}

/// The figures of the programs that have run. Each runs when it is first asked for one.
#[derive(Default)]
struct Figures(HashMap<Program, HashMap<String, u32>>);

impl Figures {
    fn get(&mut self, program: Program, name: &str) -> u32 {
        self.0.entry(program).or_insert_with_key(|program| {
            HashMap::from_iter(program::figures(&eos_tests::run(&mut program.runner())))
        })[name]
    }

    fn mean_ratio(&mut self, program: Program) -> f64 {
        let ratios = WORKLOADS.map(|(name, peers)| ratio(self.get(program.clone(), name), peers));
        ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64)
    }
}

fn print_table(words: &[&str]) -> Result<(), String> {
    let is_wanted = |name: &str| words.is_empty() || words.iter().any(|word| name.contains(word));
    let (mut figures, mut rows, mut footnote) = (Figures::default(), Vec::new(), String::new());

    for (name, peers) in WORKLOADS.into_iter().filter(|row| is_wanted(row.0)) {
        let row =
            Row::figure(name, figures.get(c("workloads"), name), Some(peers), best(peers) - 1);
        rows.push(row.with_rust(figures.get(rust(), name)));
    }
    if let Some(name) = Some("geometric mean").filter(|name| is_wanted(name)) {
        let means = [c("workloads"), rust()].map(|program| figures.mean_ratio(program));
        rows.push(Row::mean(name, means, MEAN_TARGET));
    }
    if let Some(name) = Some("timed-wake-250 less timed-wake").filter(|name| is_wanted(name)) {
        let [many, one] =
            ["timed-wake-250", "timed-wake"].map(|it| figures.get(c("workloads"), it));
        rows.push(Row::figure(name, many.abs_diff(one), None, 5));
    }
    for (name, source, peers, target) in FIGURES.into_iter().filter(|row| is_wanted(row.0)) {
        let figure = match source {
            Source::Shapes => figures.get(c("shapes"), name),
            Source::Ticks => figures.get(c("ticks"), name),
            Source::Sizes => figures.get(c("sizes"), name),
            Source::Code { with_boot } => {
                code::functions(with_boot).iter().map(|it| it.bytes).sum()
            }
            Source::Stretches => {
                let longest = &stretches::longest(1)[0];
                footnote = format!("\nThe longest stretch begins in {}.\n", longest.beginning);
                longest.length
            }
        };
        rows.push(Row::figure(name, figure, peers, target));
    }
    for name in LONG_CALLS.into_iter().filter(|name| is_wanted(name)) {
        let at =
            |crowd| figures.get(c("crowds").define("CROWD", crowd), &format!("{name}-{crowd}"));
        rows.push(Row::long_call(name, CROWDS.map(at)));
    }
    if !rows.is_empty() {
        print!("{}{footnote}", table::markdown(&rows));
    }

    let mut missed = Vec::from_iter(rows.iter().filter(|row| !row.met).map(|row| row.name.clone()));
    let (proofs, unproved) = proofs::measure(is_wanted);
    let has_proofs = proofs.len() > 1;
    if has_proofs {
        print!("\n{}", table::lined_up(proofs));
        missed.extend(unproved);
    }
    let (races, unmet) = races::measure(is_wanted);
    if races.len() > 1 {
        print!("\n{}", table::lined_up(races));
        missed.extend(unmet);
    } else if rows.is_empty() && !has_proofs && !is_wanted("races/gain") && !is_wanted("races/cost")
    {
        return Err(format!("no row has {} in its name", words.join(" or ")));
    }
    if is_wanted("races/gain") {
        let (text, is_enough) = races::gain();
        println!("\n{text}");
        missed.extend((!is_enough).then(|| "the gain of sharing a boot".into()));
    }
    if is_wanted("races/cost") {
        let (text, is_little) = races::cost();
        println!("\n{text}");
        missed.extend((!is_little).then(|| "the cost of an access".into()));
    }
    match missed.is_empty() {
        true => Ok(()),
        false => Err(format!("these miss their targets: {}", missed.join(", "))),
    }
}

fn print_list(name: &str) -> Result<(), String> {
    let is_workload = WORKLOADS.iter().any(|row| row.0 == name);
    match FIGURES.iter().find(|row| row.0 == name).map(|row| row.1) {
        None if is_workload => print!("{}", pass::of_loop(c("workloads"), name)),
        Some(Source::Shapes) => print!("{}", pass::of_loop(c("shapes"), name)),
        Some(Source::Ticks) => print!("{}", pass::of_tick(c("ticks"), name)),
        Some(Source::Code { with_boot }) => {
            code::functions(with_boot)
                .iter()
                .for_each(|it| println!("{:6}  {}", it.bytes, it.name));
        }
        Some(Source::Stretches) => print_stretches(),
        None | Some(Source::Sizes) => {
            return Err(format!("{name} is not a row that can be listed; see docs/performance.md"));
        }
    }
    Ok(())
}

fn print_stretches() {
    let folder = eos_tests::top().join("target/stretches");
    std::fs::create_dir_all(&folder).expect("a folder in target");
    for (number, stretch) in (1..).zip(stretches::longest(STRETCHES)) {
        let stretches::Stretch { length, beginning, scene, listing } = stretch;
        println!("{number:2}. {length:6}  from {beginning}; after {scene}");
        std::fs::write(folder.join(format!("{number}.txt")), listing).expect("a file in target");
    }
    println!("eos: wrote their instructions to target/stretches/1.txt and so on");
}
