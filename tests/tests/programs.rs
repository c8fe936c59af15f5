//! Boots each program under `programs/` (C) and `guest/src/bin/` (Rust) as a test of its own.
//!
//! A program checks itself, and prints `passed`. Comments at the start of a line may say more:
//!
//! | Comment | Meaning |
//! |---|---|
//! | `// flags: ...` | flags for `eos run`; with several such lines, it is run with each |
//! | `// cflags: ...` | in place of `-Os` and the strict warnings; with several, it is run with each |
//! | `// status: N` | the exit status, if not 0 |
//! | `// prints: ...` | in place of `passed`: text that the output has, in the order of these lines |
//! | `// never: ...` | text that the output does not have |

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use eos_tests::{STRICT, eos, installed_eos, run, run_while, top};
use libtest_mimic::{Arguments, Trial};

fn main() {
    let mut trials = Vec::new();
    let c_folders = entries(&top().join("tests/programs")).into_iter().filter(|it| it.is_dir());
    for folder in c_folders.chain([top().join("tests/guest/src/bin")]) {
        for file in entries(&folder) {
            let group = match file.extension().and_then(|kind| kind.to_str()) {
                Some("c") => folder.file_name().unwrap().to_str().unwrap(),
                Some("rs") => "rust",
                _ => continue,
            };
            let name = format!("{group}::{}", file.file_stem().unwrap().display());
            trials.push(Trial::test(name, move || {
                check(&file);
                Ok(())
            }));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.sort();
    paths
}

fn check(file: &Path) {
    let source = fs::read_to_string(file).unwrap();
    let said = |key: &str, default: &[&'static str]| {
        let prefix = format!("// {key}: ");
        let values: Vec<_> = source.lines().filter_map(|line| line.strip_prefix(&prefix)).collect();
        if values.is_empty() { default.to_vec() } else { values }
    };
    let (strict, mut all_cflags) = (format!("-Os {STRICT}"), said("cflags", &[]));
    if all_cflags.is_empty() {
        all_cflags.push(&strict);
    }

    for flags in said("flags", &[""]) {
        for cflags in &all_cflags {
            let is_c = file.extension().unwrap() == "c";
            let mut eos = if is_c { installed_eos() } else { eos() };
            eos.arg("run").arg(file).args(flags.split_whitespace()).args(["--cflags", cflags]);
            let output = match is_c {
                true => run_while(&mut eos, Duration::from_secs(120), |_, _| true),
                false => run(&mut eos),
            };
            output.prints(&said("prints", &["passed\n"]));
            output.exits_with(said("status", &["0"])[0].parse().unwrap());
            for text in said("never", &[]) {
                output.never_prints(text);
            }
        }
    }
}
