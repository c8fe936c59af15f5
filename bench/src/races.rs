//! How soon `explore` finds the faults in `bench/races`, and how fast it tries their corrected twins.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use eos_tests::{Output, STRICT, installed_eos, run_while, top};

/// A fault is to be found within this many seeds, and a correct program to pass this many.
const FOUND_WITHIN: u32 = 50;
const TO_PASS: u32 = 2000;
/// How much faster than with a boot for each seed the search is to be.
const GAIN: f64 = 20.0;

/// The most instructions that a checked access to a thread's own data may take.
const ACCESS: f64 = 40.0;
/// How many times as long as an ordinary run a seeded one of such accesses may take.
const SLOWDOWN: f64 = 30.0;

/// The correct examples in C.
const EXAMPLES: [&str; 9] = [
    "demo_c",
    "turns",
    "feed",
    "inversion",
    "hang_fixed",
    "lost_update_fixed",
    "philosophers_fixed",
    "pthread_buffer",
    "pthread_readers",
];

/// Measures the programs that are wanted. Returns the lines of a table, and what misses its target.
pub fn measure(is_wanted: impl Fn(&str) -> bool) -> (Vec<Vec<String>>, Vec<String>) {
    let folder = top().join("bench/races");
    let faulty = sources(&folder).chain(sources(&folder.join("pthreads"))).map(|file| (file, true));
    let examples = EXAMPLES.map(|name| top().join(format!("user/c/{name}.c")));
    let correct = sources(&folder.join("correct")).chain(examples).map(|file| (file, false));

    let headings =
        ["Program", "Found as", "With seed", "ThreadSanitizer", "Corrected, seeds a second"];
    let (mut lines, mut missed) = (vec![headings.map(String::from).to_vec()], Vec::new());
    for (file, is_faulty) in faulty.chain(correct) {
        let kind = if file.starts_with(folder.join("pthreads")) { "pthreads/" } else { "" };
        let name = format!("{kind}{}", file.file_stem().unwrap_or_default().display());
        if !is_wanted(&format!("races/{name}")) {
            continue;
        }
        let found = is_faulty.then(|| finding(&explore(&file, "", FOUND_WITHIN, &[]).0));
        let (twin, rate) = explore(&file, "-DFIXED", TO_PASS, &[]);
        if found == Some(None) || twin.status != Some(0) {
            missed.push(name.clone());
        }
        let [kind, seed] =
            found.map_or(Default::default(), |it| it.unwrap_or(["NO".into(), "".into()]));
        let rate = if twin.status == Some(0) { format!("{rate:.0}") } else { "FAILS".into() };
        let peer = if name.starts_with("pthreads/") { thread_sanitizer(&file) } else { "" };
        lines.push(vec![name, kind, seed, peer.into(), rate]);
    }
    (lines, missed)
}

/// Says how much running many seeds in one boot gains on a small program, and whether that is enough.
pub fn gain() -> (String, bool) {
    let file = top().join("bench/races/wrong_lock.c");
    let (_, shared) = explore(&file, "-DFIXED", 5 * TO_PASS, &[]);
    let (_, alone) = explore(&file, "-DFIXED", 100, &["--qemu-args=-name alone"]);
    let gain = shared / alone;
    let text = format!(
        "wrong_lock: {shared:.0} seeds a second, {gain:.0} times the {alone:.1} of a boot for each."
    );
    (text, gain >= GAIN)
}

/// What one run on the host shows under ThreadSanitizer. That depends on the host's timing, so it has no target.
fn thread_sanitizer(file: &Path) -> &'static str {
    let program = top().join("target/thread-sanitized");
    let mut compile = Command::new("gcc");
    compile.args(["-g", "-fsanitize=thread", "-pthread", "-o"]).arg(&program).arg(file);
    if !compile.output().is_ok_and(|it| it.status.success()) {
        return "does not build";
    }
    // It cannot cope with all the addresses that a recent Linux picks at random.
    let can_fix =
        Command::new("setarch").args(["-R", "true"]).output().is_ok_and(|it| it.status.success());
    let fixed: &[&str] = if can_fix { &["setarch", "-R"] } else { &[] };
    let Ok(output) =
        Command::new("timeout").args(["-s", "KILL", "10"]).args(fixed).arg(&program).output()
    else {
        return "does not run";
    };
    let said = String::from_utf8_lossy(&output.stderr);
    let signs = [
        ("FATAL: ThreadSanitizer", "does not run"),
        ("data race", "data race"),
        ("lock-order-inversion", "lock order"),
        ("Assertion", "assertion"),
    ];
    let otherwise = if output.status.success() { "nothing" } else { "does not end well" };
    signs.iter().find(|(sign, _)| said.contains(sign)).map_or(otherwise, |it| it.1)
}

/// Says what checking costs a thread that works on its own data, and whether that is little enough.
pub fn cost() -> (String, bool) {
    let run = |rounds: u32, flags: &[&str]| {
        let mut eos: Command = installed_eos();
        eos.arg("run").arg(top().join("bench/c/accesses.c")).arg("--ticks=0").args(flags);
        eos.arg(format!("--cflags=-O0 {STRICT} -DROUNDS={rounds}"));
        let began = Instant::now();
        let output = run_while(&mut eos, Duration::from_secs(600), |_, _| true);
        let figure =
            output.succeeds().stdout.split_whitespace().last().and_then(|it| it.parse().ok());
        (figure.unwrap_or(f64::NAN), began.elapsed().as_secs_f64())
    };
    let (repeated, first) =
        (run(1000, &["--check", "--shift=0"]).0, run(1, &["--check", "--shift=0"]).0);
    // For a round, without the build and the boot.
    let seconds = |rounds, flags| (run(rounds, flags).1 - run(1, flags).1) / f64::from(rounds);
    let slowdown = seconds(4000, &["--seed=1"]) / seconds(40_000, &[]);
    let text = format!(
        "accesses: {repeated} instructions each, and {first} for the first to a word. A seeded run takes \
         {slowdown:.0} times as long as an ordinary one."
    );
    (text, repeated <= ACCESS && slowdown <= SLOWDOWN)
}

/// The C files of a folder, in order.
pub fn sources(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let mut files =
        Vec::from_iter(fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()));
    files.sort();
    files.into_iter().filter(|file| file.extension().is_some_and(|kind| kind == "c"))
}

/// Also returns the seeds a second, with the build counted in.
fn explore(file: &Path, define: &str, seeds: u32, flags: &[&str]) -> (Output, f64) {
    let mut eos: Command = installed_eos();
    eos.arg("explore").arg(file).arg(format!("--seeds={seeds}")).args(flags);
    eos.arg(format!("--cflags=-Os {STRICT} {define}"));
    let began = Instant::now();
    let output = run_while(&mut eos, Duration::from_secs(1800), |_, _| true);
    (output, f64::from(seeds) / began.elapsed().as_secs_f64())
}

/// The kind of failure that `explore` has found, and its seed.
fn finding(output: &Output) -> Option<[String; 2]> {
    let after = |words: &str, ends: &[&str]| {
        let rest = output.stdout.split_once(words)?.1;
        Some(rest[..ends.iter().filter_map(|end| rest.find(end)).min()?].to_owned())
    };
    Some([after("eos: error: ", &[":", " on "])?, after("eos: seed ", &[".", " ", "+", ":"])?])
}
