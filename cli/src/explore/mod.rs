//! Running a program with many seeds, to find the timing at which it fails.

use std::io::{self, Write};
use std::num::NonZero;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::{env, thread};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

use crate::build::{DEFAULT_CFLAGS, Image, Kernel, Program};
use crate::machine::{DEFAULT_MEMORY, Run, Settings, input_was_asked_for};
use crate::tool::{self, quote};

/// How much of a failing run's own output is shown before its report.
const LINES_BEFORE_REPORT: usize = 10;

/// The state that the workers share.
struct Search<'a> {
    image: Image,
    settings: &'a Settings,
    next_seed: AtomicU64,
    /// Seeds from this one on need not be tried.
    end: AtomicU64,
    reached_limit: AtomicU32,
    /// Each failing seed, with its status and output.
    failures: Mutex<Vec<(u32, u8, Vec<u8>)>>,
    progress: ProgressBar,
}

/// Tries `seeds` seeds, and reports the lowest that fails. Returns the exit status.
pub fn explore(program: &Program, settings: &Settings, seeds: u32) -> Result<u8> {
    let first = settings.seed.unwrap_or(1);
    seeded(settings, first).check()?;
    let last = first.checked_add(seeds - 1).context("the seeds would pass 4294967295")?;
    let style =
        ProgressStyle::with_template("eos: exploring {wide_bar} {pos}/{len} seeds, {eta} left")?;
    let search = Search {
        image: program.build(Kernel::Traced)?,
        settings,
        next_seed: AtomicU64::new(first.into()),
        end: AtomicU64::new(u64::from(last) + 1),
        reached_limit: AtomicU32::new(0),
        failures: Mutex::default(),
        progress: ProgressBar::new(seeds.into()).with_style(style),
    };
    let finished = thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(|| search.work())).collect();
        workers.into_iter().try_for_each(|worker| worker.join().expect("a worker has panicked"))
    });
    search.progress.finish_and_clear();
    finished?;
    if let Some(signal) = tool::caught_signal() {
        return Ok(128 + signal);
    }

    let mut out = io::stdout();
    let Some((seed, status, output)) = search.failures.into_inner()?.into_iter().min() else {
        let (limited, limit) = (search.reached_limit.into_inner(), seeded(settings, first).ticks());
        writeln!(
            out,
            "eos: {seeds} seeds pass; {limited} of them only reached the limit of {limit} ticks"
        )?;
        return Ok(0);
    };
    show_report(&mut out, &output, status)?;
    writeln!(out, "eos: seed {seed} fails")?;
    writeln!(out, "eos: replay it with: {}", replay_command(program, settings, seed))?;
    if settings.input.is_none() && input_was_asked_for() {
        writeln!(out, "eos: and give it the same input")?;
    }
    Ok(status)
}

fn seeded(settings: &Settings, seed: u32) -> Settings {
    Settings { seed: Some(seed), ..settings.clone() }
}

impl Search<'_> {
    /// Seeds are taken in order and each run is finished, so the result is the same on any cores.
    fn work(&self) -> Result<()> {
        loop {
            let seed = self.next_seed.fetch_add(1, Relaxed);
            if seed >= self.end.load(Relaxed) || tool::caught_signal().is_some() {
                return Ok(());
            }
            let (settings, mut output) = (seeded(self.settings, seed as u32), Vec::new());
            let outcome = Run::new(&self.image, &settings).execute(&mut output)?;
            self.reached_limit.fetch_add(outcome.reached_limit.into(), Relaxed);
            if outcome.status != 0 {
                self.end.fetch_min(seed, Relaxed);
                let failure = (seed as u32, outcome.status, output);
                self.failures.lock().expect("a worker has panicked").push(failure);
            }
            self.progress.inc(1);
        }
    }
}

fn show_report(out: &mut impl Write, output: &[u8], status: u8) -> io::Result<()> {
    let lines: Vec<&[u8]> = output.split_inclusive(|&byte| byte == b'\n').collect();
    let report = lines.iter().position(|line| line.starts_with(b"eos: error"));
    let skipped = report.unwrap_or(lines.len()).saturating_sub(LINES_BEFORE_REPORT);
    if skipped > 0 {
        writeln!(out, "eos: ({skipped} earlier lines of output are in the replay)")?;
    }
    out.write_all(&lines[skipped..].concat())?;
    if output.last().is_some_and(|&byte| byte != b'\n') {
        writeln!(out)?;
    }
    if report.is_none() {
        writeln!(out, "eos: the program has exited with status {status}")?;
    }
    Ok(())
}

/// In the Makefile's terms if that is how the user came here.
fn replay_command(program: &Program, settings: &Settings, seed: u32) -> String {
    let flags = [
        ("seed", Some(seed.to_string())),
        ("ticks", settings.ticks.map(|ticks| ticks.to_string())),
        ("start", NonZero::new(settings.clock.start).map(|start| start.to_string())),
        (
            "memory",
            Some(settings.memory).filter(|&it| it != DEFAULT_MEMORY).map(|it| it.to_string()),
        ),
        ("input", settings.input.as_ref().map(quote)),
        ("cflags", Some(quote(&program.cflags)).filter(|_| program.cflags != DEFAULT_CFLAGS)),
        ("qemu-args", Some(quote(&settings.qemu_args)).filter(|_| !settings.qemu_args.is_empty())),
    ];
    let flags = flags.into_iter().filter_map(|(name, value)| Some((name, value?)));
    let files = program.files.iter().map(quote);
    let words: Vec<String> = if env::var_os("EOS_FROM_MAKE").is_some() && program.files.len() < 2 {
        let flags =
            flags.map(|(name, value)| format!("{}={value}", name.to_uppercase().replace('-', "_")));
        ["make run".into()]
            .into_iter()
            .chain(files.map(|file| format!("APP={file}")))
            .chain(flags)
            .collect()
    } else {
        let flags = flags.map(|(name, value)| format!("--{name}={value}"));
        [tool::own_name(), "run".into()].into_iter().chain(files).chain(flags).collect()
    };
    words.join(" ")
}
