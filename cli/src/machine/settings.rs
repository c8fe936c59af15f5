//! The flags that say how a run is to go.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context;
use clap::builder::{BoolishValueParser, PathBufValueParser, TypedValueParser};
use clap::{ArgAction, Args};

use super::expected::Expected;
use super::number::number;
use super::seed::{Order, Seed};
use crate::build::{Image, Kernel};

const DEFAULT_HZ: u32 = 100;
const DEFAULT_TICKS: u32 = 40;
/// Seeded ticks are short, so a program needs more of them.
pub const DEFAULT_SEEDED_TICKS: u32 = 5000;
/// In the checker's units. It ends a seeded run for which the user has given no tick limit.
const DEFAULT_WORK: u32 = 100_000_000;
/// A checked machine has this many times the program's memory. The rest is the checker's.
const CHECKED_MEMORY: u32 = 7;
/// In MiB.
const DEFAULT_MEMORY: u32 = 128;
const MOST_MEMORY: u32 = 3072;
/// In seconds.
const DEFAULT_WATCHDOG: u32 = 10;
const DEFAULT_SHIFT: u32 = 5;
/// At this shift one count of the timer is about one instruction, so a tick can land anywhere.
const SEEDED_SHIFT: u32 = 10;

/// The system timer.
#[derive(Args, Clone)]
pub struct Clock {
    /// Ticks a second
    #[arg(long, default_value_t = DEFAULT_HZ, value_parser = number(1, 10_000), allow_hyphen_values = true)]
    pub hz: u32,
    /// The number of the first tick, to try wraparound
    #[arg(long, default_value_t = 0, value_parser = number(0, u32::MAX), allow_hyphen_values = true)]
    pub start: u32,
}

impl Clock {
    /// Its part of the kernel's command line.
    pub fn boot_options(&self) -> String {
        format!("hz={} start={}", self.hz, self.start)
    }
}

/// Which of a program's orders a boot goes through.
#[derive(Clone, Copy)]
pub enum Orders {
    /// One of each class of equivalent ones.
    Reduced = 1,
    Every,
}

/// How a run is to go.
#[derive(Args, Clone)]
pub struct Settings {
    /// Stop after this many ticks; 0 for no limit [default: 40; 5000 with a seed; none for a main]
    #[arg(long, value_parser = number(0, u32::MAX - 1), allow_hyphen_values = true)]
    pub ticks: Option<u32>,
    #[command(flatten)]
    pub clock: Clock,
    /// An instruction takes 2^SHIFT ns of virtual time [default: 5]
    #[arg(long, value_parser = number(0, 10), allow_hyphen_values = true)]
    pub shift: Option<u32>,
    /// Follow the wall clock, not virtual time
    #[arg(long, value_name = "0|1", action = ArgAction::Set, value_parser = BoolishValueParser::new(),
        num_args = 0..=1, require_equals = true, default_value = "0", default_missing_value = "1")]
    pub live: bool,
    /// Stop a C program at its memory mistakes, and not at what they lead to
    #[arg(long, value_name = "0|1", action = ArgAction::Set, value_parser = BoolishValueParser::new(),
        num_args = 0..=1, require_equals = true, default_value = "0", default_missing_value = "1")]
    pub check: bool,
    /// Check, and switch tasks as this seed says, the same way every time
    #[arg(long, allow_hyphen_values = true)]
    pub seed: Option<Seed>,
    /// How many seeds the guest runs, from that one on.
    #[arg(skip = 1u32)]
    pub seeds_in_boot: u32,
    /// Which orders the guest walks, in place of running seeds.
    #[arg(skip)]
    pub orders: Option<Orders>,
    /// A lower limit of work than the default.
    #[arg(skip)]
    pub work: Option<u32>,
    /// Whether the guest drops what the program prints, and tells no stories.
    #[arg(skip)]
    pub is_quiet: bool,
    /// Whether the guest sends the steps of each story.
    #[arg(skip)]
    pub wants_steps: bool,
    /// Whether races, warnings and notes are left out of the output.
    #[arg(skip)]
    pub hides_notices: bool,
    /// Do not list the tasks at the tick limit
    #[arg(long, value_name = "0|1", action = ArgAction::Set, value_parser = BoolishValueParser::new(),
        num_args = 0..=1, require_equals = true, default_value = "0", default_missing_value = "1")]
    pub no_summary: bool,
    /// The machine's memory in MiB
    #[arg(long, default_value_t = DEFAULT_MEMORY, value_parser = number(2, MOST_MEMORY), allow_hyphen_values = true)]
    pub memory: u32,
    /// Fail when no tick has come for this many seconds; 0 never does
    #[arg(long, default_value_t = DEFAULT_WATCHDOG, value_parser = number(0, 86_400), allow_hyphen_values = true)]
    pub watchdog: u32,
    /// The file that the program reads, in place of standard input
    #[arg(long, value_name = "FILE", allow_hyphen_values = true)]
    pub input: Option<PathBuf>,
    /// Fail a run whose output differs from this file
    #[arg(long, value_name = "FILE", allow_hyphen_values = true,
        value_parser = PathBufValueParser::new().try_map(|path| Expected::read(path).map(Arc::new)))]
    pub expect: Option<Arc<Expected>>,
    /// More arguments for QEMU, such as "-device edu", split as a shell would
    #[arg(
        long,
        value_name = "ARGS",
        default_value = "",
        hide_default_value = true,
        allow_hyphen_values = true
    )]
    pub qemu_args: String,
}

impl Settings {
    /// The kernel that the run needs.
    pub fn kernel(&self) -> Kernel {
        if self.check || self.seed.is_some() { Kernel::Checked } else { Kernel::Ordinary }
    }

    /// An instruction takes two to the power of this many nanoseconds. `None` in a live run.
    pub fn shift(&self) -> Option<u32> {
        let shift =
            if self.seed.is_some() { SEEDED_SHIFT } else { self.shift.unwrap_or(DEFAULT_SHIFT) };
        (!self.live).then_some(shift)
    }

    /// The tick limit, or 0.
    pub fn ticks(&self, image: &Image) -> u32 {
        self.ticks.unwrap_or(match self.seed {
            Some(_) if image.has_main => 0,
            Some(_) => DEFAULT_SEEDED_TICKS,
            None => DEFAULT_TICKS,
        })
    }

    /// The limit of work of a seeded run, or 0.
    pub fn work(&self) -> u32 {
        let for_hang = self.seed.as_ref().and_then(|seed| Some(seed.hang?.work));
        for_hang.or(self.work).unwrap_or(if self.ticks.is_some() { 0 } else { DEFAULT_WORK })
    }

    /// The machine's memory in MiB.
    pub fn machine_memory(&self) -> u32 {
        let factor = if self.kernel() == Kernel::Checked { CHECKED_MEMORY } else { 1 };
        MOST_MEMORY.min(self.memory * factor + if factor > 1 { 16 } else { 0 })
    }

    /// These settings for a run that is not recorded. Unless it has a seed, a `main` gets to its end.
    pub fn for_plain_run(&self, image: &Image) -> Self {
        let ticks = self.ticks.or((image.has_main && self.seed.is_none()).then_some(0));
        Self { ticks, ..self.clone() }
    }

    /// These settings with another seed, which makes the same classes of choice.
    pub fn with_seed(&self, number: u32) -> Self {
        let seed = self.seed.clone().map_or(Seed::whole(number), |seed| Seed { number, ..seed });
        Self { seed: Some(seed), ..self.clone() }
    }

    /// Refuses flags that are malformed or exclude each other.
    pub fn validate(&self) -> anyhow::Result<()> {
        anyhow::ensure!(
            self.seed.is_none() || !self.live && self.shift.is_none(),
            "a seed sets the clock itself, and cannot be used with --live or --shift"
        );
        if let Some(path) = &self.input {
            path.metadata().with_context(|| format!("cannot read {}", path.display()))?;
        }
        self.qemu_words().map(drop)
    }

    /// Refuses a program that ends at the address `end`, if the machine has no room for it.
    pub fn check_room(&self, end: u64) -> anyhow::Result<()> {
        /// At the top of memory.
        const FIRMWARE: u64 = 128 << 10;
        // The kernel takes a page for each 4 MiB, and two more.
        let fits = |&mib: &u64| end + (mib.div_ceil(4) + 2) * 4096 + FIRMWARE <= mib << 20;
        let needed = (1..).find(fits).expect("some size is enough");
        if needed <= self.memory.into() {
            return Ok(());
        }
        let remedy = match needed > MOST_MEMORY.into() {
            true => format!("it can have at most {MOST_MEMORY}"),
            false => format!("use --memory={needed}, or MEMORY={needed} with make"),
        };
        let memory = self.memory;
        anyhow::bail!(
            "the program needs {needed} MiB of memory, and the machine has {memory}: {remedy}"
        )
    }

    /// The files that a run reads.
    pub fn input_files(&self) -> Vec<PathBuf> {
        let input = self.input.clone().unwrap_or("/dev/stdin".into());
        [input].into_iter().chain(self.expect.as_ref().map(|it| it.path.clone())).collect()
    }

    /// The user's arguments for QEMU.
    pub fn qemu_words(&self) -> anyhow::Result<Vec<String>> {
        shlex::split(&self.qemu_args).context("QEMU_ARGS has an unclosed quote")
    }

    /// The flags that give a run like this one, by name.
    pub fn flags(&self) -> Vec<(&'static str, OsString)> {
        let unless = |value: u32, default: u32| (value != default).then(|| value.to_string());
        let flags = [
            ("check", unless(self.check.into(), 0)),
            ("seed", self.seed.as_ref().map(Seed::to_string)),
            ("ticks", self.ticks.map(|ticks| ticks.to_string())),
            ("hz", unless(self.clock.hz, DEFAULT_HZ)),
            ("start", unless(self.clock.start, 0)),
            ("shift", self.shift.map(|shift| shift.to_string())),
            ("live", unless(self.live.into(), 0)),
            ("memory", unless(self.memory, DEFAULT_MEMORY)),
            ("watchdog", unless(self.watchdog, DEFAULT_WATCHDOG)),
            ("qemu-args", Some(self.qemu_args.clone()).filter(|it| !it.is_empty())),
        ];
        let input = self.input.clone().map(|path| ("input", path.into()));
        flags
            .into_iter()
            .filter_map(|(name, value)| Some((name, value?.into())))
            .chain(input)
            .chain(self.expect.as_ref().map(|it| ("expect", it.path.clone().into())))
            .collect()
    }

    /// The kernel's command line.
    pub fn boot_options(&self, image: &Image) -> String {
        let (clock, summary) = (self.clock.boot_options(), u8::from(!self.no_summary));
        let mut options = format!("runner=1 ticks={} {clock} summary={summary}", self.ticks(image));
        if self.kernel() == Kernel::Checked {
            options += &format!(" memory={}", self.memory);
        }
        if let Some(Seed { number, classes, aims, order, .. }) = &self.seed {
            let (seeds, work, quiet) = (self.seeds_in_boot, self.work(), u8::from(self.is_quiet));
            options +=
                &format!(" seed={number} holds={classes} seeds={seeds} work={work} quiet={quiet}");
            options.extend(aims.iter().map(|site| format!(" aim={site}")));
            options.extend(self.expect.as_ref().map(|_| " expect=1"));
            options.extend(self.wants_steps.then_some(" page=1"));
            options.extend(self.orders.map(|orders| format!(" all={}", orders as u8)));
            if let Some(Order { is_strict, loops, turns }) = order {
                options += if *is_strict { " walk=2" } else { " walk=1" };
                options.extend(loops.iter().map(|mark| format!(" loop={mark}")));
                options.extend(turns.iter().map(|turn| format!(" turn={turn}")));
            }
        }
        options
    }
}
