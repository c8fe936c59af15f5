//! Telling the user what a Rust build is doing, and no more than that.

use std::io::{self, BufRead, BufReader, IsTerminal, Read, Seek};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

use crate::tool;

/// The words that begin cargo's running commentary. It sets them flush right in twelve columns.
const ACTIVITIES: [&str; 9] = [
    "      Adding ",
    "    Blocking ",
    "   Compiling ",
    "  Downloaded ",
    " Downloading ",
    "    Finished ",
    "     Locking ",
    "    Removing ",
    "    Updating ",
];

/// Runs a build. Its warnings and errors are passed on, and its commentary is shown on one line of
/// a terminal. Returns its standard output, if it succeeds.
pub fn follow(cargo: &mut Command) -> Result<Option<Vec<u8>>> {
    if io::stderr().is_terminal() && console::colors_enabled_stderr() {
        cargo.arg("--color=always");
    }
    let mut output = tempfile::tempfile()?;
    cargo.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(Stdio::piped());
    let mut child = cargo.spawn().with_context(|| tool::cannot_run(cargo))?;

    let style = ProgressStyle::with_template("eos: {spinner} {wide_msg} {elapsed}")?;
    let spinner = ProgressBar::new_spinner().with_style(style);
    for line in BufReader::new(child.stderr.take().context("cargo has no output")?).split(b'\n') {
        let line = String::from_utf8_lossy(&line?).into_owned();
        let plain = console::strip_ansi_codes(&line);
        if !ACTIVITIES.iter().any(|activity| plain.starts_with(activity)) {
            spinner.suspend(|| eprintln!("{line}"));
        } else if !plain.contains("Finished") {
            if plain.contains("Compiling core v0.0.0") {
                spinner.suspend(|| {
                    eprintln!("eos: building Rust's library and the kernel; the first time takes about half a minute")
                });
            }
            spinner.set_message(plain.split(" (").next().unwrap_or_default().trim().to_owned());
            spinner.enable_steady_tick(Duration::from_millis(100));
        }
    }
    spinner.finish_and_clear();

    let (succeeded, mut bytes) = (child.wait()?.success(), Vec::new());
    output.rewind()?;
    output.read_to_end(&mut bytes)?;
    Ok(succeeded.then_some(bytes))
}
