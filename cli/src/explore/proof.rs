//! Walking every order that matters.
//!
//! The guest plans the orders, and one boot walks them all. A run may show that it has to start again, with more
//! knowledge of the program: accesses that may race, a spin loop, or that priorities count. Only a boot that
//! comes to its end with no such news is a proof.

use std::collections::BTreeSet;
use std::io;

use anyhow::Result;
use indicatif::ProgressStyle;

use super::budget;
use super::fault::Fault;
use super::search::{DEFAULT_SEEDS, Search};
use crate::build::{has_unseen_atomics, unseen_memory};
use crate::explain::Names;
use crate::machine::{Ending, Order, Orders, Run, Seed, Settings};
use crate::signal;

/// A depth-first search is slow to come to a fault that needs an early switch. So after this many runs, the
/// usual seeds get a try.
const SEEDS_AFTER: u32 = 2000;
/// As many as the checker has room for.
const MOST_AIMS: usize = 256;
const MOST_LOOP_MARKS: usize = 64;

const TOO_LONG: &str = "a run does not end, or is too long for --all; give each loop a few rounds, or search without it";

/// What an attempt has come to, apart from the faults that it has told.
pub struct Proof {
    /// How many runs it has taken, after the one that measures the program.
    pub runs: u32,
    /// The number of orders and the assumptions, or why there is no proof.
    pub outcome: Result<(u32, Vec<String>), String>,
}

/// Why no proof can even be tried, if that is so.
pub fn obstacle(Search { image, settings, .. }: &Search) -> Option<&'static str> {
    Some(match () {
        () if !image.is_instrumented() => "--all covers only C, whose accesses the checker sees",
        () if image.layout.uses_devices || !settings.qemu_args.is_empty() => {
            "--all cannot cover what devices do; search without it"
        }
        () if has_unseen_atomics(&image.path()).unwrap_or(true) => {
            "--all cannot see atomic instructions in assembly; use <stdatomic.h>"
        }
        () => return None,
    })
}

/// Tries for a proof in `limit` runs, and tells any fault.
pub fn attempt(search: &mut Search, limit: u32, orders: Orders) -> Result<Proof> {
    if let Some(reason) = obstacle(search) {
        return Ok(Proof { runs: 0, outcome: Err(reason.into()) });
    }
    search.progress.set_style(ProgressStyle::with_template(
        "eos: walking {wide_bar} {pos} runs of at most {len}, {per_sec}",
    )?);
    search.settings.work = search.settings.ticks.is_none().then_some(budget::LONGEST_TO_PROVE);
    let first = search.measure()?;
    if first.reached_limit && !search.has_failed() {
        return Ok(Proof { runs: 1, outcome: Err(TOO_LONG.into()) });
    }
    if !search.has_failed() {
        search.coverage.start_counting();
    }
    let is_strict = !search.image.has_main || matches!(orders, Orders::Every);
    let mut prover = Prover {
        settings: Settings {
            work: Some(budget::for_walk(&first)),
            orders: Some(orders),
            ..search.settings.clone()
        },
        search,
        limit,
        aims: first.aims.iter().copied().collect(),
        order: Order { is_strict, ..Order::default() },
        facts: BTreeSet::new(),
        orders: 0,
        has_tried_seeds: false,
    };
    let outcome = prover.run()?;
    Ok(Proof { runs: prover.runs(), outcome })
}

struct Prover<'a, 'b> {
    search: &'a mut Search<'b>,
    settings: Settings,
    limit: u32,
    /// What is known of the program.
    aims: BTreeSet<u32>,
    order: Order,
    /// What the present boot has told, and how many orders it has walked.
    facts: BTreeSet<(String, u32)>,
    orders: u32,
    has_tried_seeds: bool,
}

impl Prover<'_, '_> {
    fn runs(&self) -> u32 {
        self.search.coverage.seeds
    }

    fn run(&mut self) -> Result<Result<(u32, Vec<String>), String>> {
        while !self.search.has_failed() && self.runs() < self.limit && signal::status().is_none() {
            let seed = self.seed();
            self.walk(&seed)?;
            let gap = self.gap();
            // A loop may wait for an access that only other timings show to race.
            if gap.is_some() && self.seed() == seed {
                self.try_seeds()?;
            }
            self.search.look_for_hang()?;
            match gap {
                _ if self.aims.len() > MOST_AIMS || self.order.loops.len() > MOST_LOOP_MARKS => {
                    return Ok(
                        Err("the program has too many races or spin loops for --all".into()),
                    );
                }
                _ if self.search.has_failed() || self.seed() != seed => {}
                Some(reason) => return Ok(Err(reason)),
                None if self.has("complete") => return Ok(Ok((self.orders, self.assumptions()))),
                None => break,
            }
        }
        // They may find other faults.
        self.try_seeds()?;
        Ok(Err("there are more orders to try; use fewer threads or rounds, or allow more runs with --seeds".into()))
    }

    /// That of the first order, by what is known now.
    fn seed(&self) -> Seed {
        let (aims, order) = (self.aims.iter().copied().collect(), Some(self.order.clone()));
        Seed { classes: 0, aims, order, ..Seed::whole(1) }
    }

    fn try_seeds(&mut self) -> Result<()> {
        if !std::mem::replace(&mut self.has_tried_seeds, true) {
            let count = self.limit.saturating_sub(self.runs()).min(DEFAULT_SEEDS - 1);
            self.search.try_further(1, count, budget::SEARCH_OF_ENDLESS)?;
            self.aims.extend(self.search.settings.seed.iter().flat_map(|seed| &seed.aims));
        }
        Ok(())
    }

    /// Walks the orders from the first, until there is a reason to stop.
    fn walk(&mut self, seed: &Seed) -> Result<()> {
        (self.facts, self.orders, self.search.last_lines) = Default::default();
        let settings = &Settings {
            seed: Some(seed.clone()),
            seeds_in_boot: self.limit - self.runs(),
            is_quiet: true,
            no_summary: true,
            ..self.settings.clone()
        };
        let mut goes_on = Ok(true);
        let outcome =
            Run::new(self.search.image, settings).execute_while(&mut io::sink(), |endings| {
                let mut answers = endings.iter().map(|ending| self.take(seed, ending));
                goes_on = answers.find(|it| !matches!(it, Ok(true))).unwrap_or(Ok(true));
                matches!(goes_on, Ok(true))
            })?;
        if let (true, Some(status), None) = (goes_on?, outcome.status, signal::status()) {
            let exit_status = outcome.ending.exit_status.or(Some(status));
            self.take(seed, &Ending { exit_status, ..outcome.ending })?;
        }
        Ok(())
    }

    /// Takes in a run. Returns whether the boot is to go on.
    fn take(&mut self, seed: &Seed, ending: &Ending) -> Result<bool> {
        self.orders += 1;
        // A seed tells a fault with the shorter story.
        if Fault::all_of(ending).any(|fault| fault.is_error())
            && self.runs() + DEFAULT_SEEDS < self.limit
        {
            self.try_seeds()?;
        }
        let order = seed.order.clone().map(|order| Order { turns: ending.turns.clone(), ..order });
        let settings = Settings {
            seed: Some(Seed { order, ..seed.clone() }),
            orders: None,
            ..self.settings.clone()
        };
        self.search.take(settings, ending, None)?;
        self.search.progress.set_position(self.runs().into());
        if self.runs() >= SEEDS_AFTER {
            self.try_seeds()?;
        }

        self.aims.extend(&ending.aims);
        for (fact, number) in &ending.facts {
            self.order.is_strict |= fact == "strict";
            let is_new_mark = fact == "loop" && !self.order.loops.contains(number);
            self.order.loops.extend(is_new_mark.then_some(number));
        }
        self.facts.extend(ending.facts.iter().cloned());
        self.facts.extend(ending.reached_limit.then(|| ("gap steps".into(), 0)));
        let has_gap = self.facts.iter().any(|(fact, _)| fact.starts_with("gap"));
        let has_fault = self.search.has_failed() || !self.search.dismissed.is_empty();
        Ok(!has_gap && !has_fault && self.seed() == *seed && self.runs() < self.limit)
    }

    fn has(&self, fact: &str) -> bool {
        self.numbers(fact).next().is_some()
    }

    fn numbers(&self, fact: &str) -> impl Iterator<Item = u32> {
        self.facts.iter().filter(move |it| it.0 == fact).map(|it| it.1)
    }

    /// The lines at which threads have been cut, if any have.
    fn spins(&self) -> Option<String> {
        let names = self.has("spin").then(|| Names::load(&self.search.image.path()).ok())?;
        let line = |site: u32| Some(names.as_ref()?.source_line(site - 1)?.to_string());
        let lines = self.numbers("spin").map(|site| line(site).unwrap_or("an unknown line".into()));
        Some(Vec::from_iter(BTreeSet::from_iter(lines)).join(" and "))
    }

    /// What the present boot has not covered, and cannot.
    fn gap(&self) -> Option<String> {
        let is_never_left =
            self.numbers("cut").any(|mark| self.numbers("left").all(|it| it != mark));
        Some(match () {
            () if !self.search.dismissed.is_empty() => {
                "a run has failed, and its replay has not".into()
            }
            () if self.has("gap threads") => "--all covers no more than 126 threads at once".into(),
            () if self.has("gap tearing") => {
                "--all cannot cover a race on more than 4 bytes".into()
            }
            () if self.has("gap unrepeatable") => {
                "the same order has given two different runs".into()
            }
            () if self.has("gap steps") => TOO_LONG.into(),
            () if self.has("complete") && is_never_left => format!(
                "the loop at {} has too many rounds for --all; give it a few, or search without it",
                self.spins()?
            ),
            () => return None,
        })
    }

    fn assumptions(&self) -> Vec<String> {
        let has_races = self.search.image.has_main
            && self.search.faults.iter().any(|(_, it)| it.kind == "data race");
        let fixed = [
            (self.has("assume atomics"), "sequentially consistent atomics"),
            (has_races, "that racing accesses take effect in the order in which they run"),
            (self.has("assume spurious"), "at most one spurious wake-up on each condition"),
            (self.has("assume clock"), "that what a clock shows makes no difference"),
            (
                self.has("assume timers"),
                "that time passes only up to the next timer, or the tick before",
            ),
        ];
        let spins = self.spins();
        let spins =
            spins.map(|lines| format!("that the spin loop at {lines} may be cut after two rounds"));
        let unseen = unseen_memory(&self.search.image.path());
        let unseen = unseen.iter().map(|memory| format!("that no race involves {memory}"));
        fixed
            .into_iter()
            .filter(|it| it.0)
            .map(|it| it.1.into())
            .chain(spins)
            .chain(unseen)
            .collect()
    }
}
