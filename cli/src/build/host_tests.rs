//! Making `cargo test` test on the host, in an application that otherwise builds for the PC.
//!
//! Cargo has one default target for all its commands, and Rust's test harness needs `std`. So an
//! application names this program as its compiler's wrapper, beside being its runner. The wrapper
//! passes everything on to the compiler but a test. That it has built by a second cargo, which does
//! not see the application's `.cargo`, and it leaves a link to the result for the runner to start.

use std::ffi::{OsStr, OsString};
use std::os::unix::fs::symlink;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use super::{git, workspace};
use crate::tool;

/// Where the second cargo builds, beside the first one's `deps`.
const FOLDER: &str = "host-tests";

/// Does what cargo wants, if these arguments are its call of the wrapper or its run of a test.
/// Returns the exit status.
pub fn serve_cargo(arguments: &[OsString]) -> Option<Result<u8>> {
    let is_compiler = |name: &OsStr| name == "rustc" || name == "clippy-driver";
    let is_test =
        |link: &OsStr| fs::read_link(link).is_ok_and(|to| to.iter().any(|it| it == FOLDER));
    match arguments {
        [first, rest @ ..] if Path::new(first).file_name().is_some_and(is_compiler) => {
            Some(compile(first, rest))
        }
        [first, test, rest @ ..] if first == "run" && is_test(test) => Some(hand_over(test, rest)),
        _ => None,
    }
}

/// Returns only if it fails.
fn hand_over(program: &OsStr, arguments: &[OsString]) -> Result<u8> {
    let mut command = Command::new(program);
    Err(command.args(arguments).exec()).with_context(|| tool::cannot_run(&command))
}

fn compile(compiler: &OsStr, arguments: &[OsString]) -> Result<u8> {
    let words: Vec<&str> = arguments.iter().filter_map(|word| word.to_str()).collect();
    let after = |flag: &str| words.windows(2).find(|pair| pair[0] == flag).map(|pair| pair[1]);
    let values = |prefix: &'static str| words.iter().filter_map(move |it| it.strip_prefix(prefix));
    if !words.contains(&"--test") || !after("--target").is_some_and(|it| it.ends_with(".json")) {
        return hand_over(compiler, arguments);
    }
    // `cargo check --all-targets`, as an editor runs it, wants no program.
    if !values("--emit=").any(|kinds| kinds.contains("link")) {
        return Ok(0);
    }

    let unknown = "cargo has called the compiler in a way that eos does not know";
    let source = words.iter().find(|word| word.ends_with(".rs")).context(unknown)?;
    // The linker would only say that there is no `main`.
    ensure!(
        !fs::read_to_string(source)?.lines().any(|line| line == "#![no_main]"),
        "tests run on the host, so {source} has to say \
         #![cfg_attr(target_os = \"none\", no_std, no_main)] in place of #![no_std] and #![no_main]"
    );
    let deps = Path::new(after("--out-dir").context(unknown)?);
    let name = after("--crate-name").zip(values("extra-filename=").next()).context(unknown)?;
    let features: Vec<&str> = values("feature=").map(|name| name.trim_matches('"')).collect();

    let mut cargo = host_cargo(compiler)?;
    cargo.args(["test", "--no-run", "--quiet", "--message-format=json-render-diagnostics"]);
    cargo.args(selection(&mut host_cargo(compiler)?, Path::new(source)).context(unknown)?);
    cargo.args(["--no-default-features", "--features", &features.join(",")]);
    cargo.args(["--config=profile.test.lto=false", "--config=profile.test.opt-level=0"]);
    cargo.arg("--target-dir").arg(deps.with_file_name(FOLDER));
    if let Some(patch) = git::existing_patch(&env::current_dir()?) {
        cargo.arg("--config").arg(patch);
    }
    let output =
        cargo.stderr(Stdio::inherit()).output().with_context(|| tool::cannot_run(&cargo))?;
    let built = workspace::messages(&output.stdout).find(|it| it["profile"]["test"] == true);
    let Some(test) = built.as_ref().and_then(|message| message["executable"].as_str()) else {
        return Ok(1);
    };
    // With no list of its sources beside it, cargo asks for the test anew each time.
    let link = deps.join([name.0, name.1].concat());
    _ = fs::remove_file(&link);
    symlink(test, &link).with_context(|| format!("cannot write {}", link.display()))?;
    Ok(0)
}

/// Cargo reads the `.cargo` of the folder that it starts in, and not that of the package.
fn host_cargo(compiler: &OsStr) -> Result<Command> {
    let mut cargo = Command::new(env::var_os("CARGO").context("CARGO is not set")?);
    cargo.current_dir("/").env("RUSTC", compiler);
    Ok(cargo)
}

/// The flags that name the package being compiled, and its target that begins with `source`.
fn selection(cargo: &mut Command, source: &Path) -> Option<[String; 2]> {
    let manifest = format!("--manifest-path={}", env::var("CARGO_MANIFEST_PATH").ok()?);
    let packages = workspace::packages(cargo, &[&manifest]);
    Some([manifest, packages.iter().find_map(|package| workspace::target_flag(package, source))?])
}
