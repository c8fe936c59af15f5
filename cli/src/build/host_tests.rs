//! Making `cargo test` test on the host, in an application that otherwise builds for the PC.
//!
//! Cargo has one default target for all its commands, and Rust's test harness needs `std`. So an
//! application names this program as its compiler's wrapper and as its rustdoc, beside being its
//! runner. It passes everything on but a test. That it has built by a second cargo, which does not
//! see the application's `.cargo`, and it leaves a link to the result for the runner to start.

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

const UNKNOWN: &str = "cargo has called eos in a way that it does not know";

/// Does what cargo wants, if these arguments are its call of the wrapper, of rustdoc or of a test.
/// Returns the exit status.
pub fn serve_cargo(arguments: &[OsString]) -> Option<Result<u8>> {
    let is_compiler = |name: &OsStr| name == "rustc" || name == "clippy-driver";
    let is_test =
        |link: &OsStr| fs::read_link(link).is_ok_and(|to| to.iter().any(|it| it == FOLDER));
    match arguments {
        [first, rest @ ..] if Path::new(first).file_name().is_some_and(is_compiler) => {
            Some(compile(first, Call(rest)))
        }
        [first, test, rest @ ..] if first == "run" && is_test(test) => {
            Some(hand_over(Command::new(test).args(rest)))
        }
        _ if Call(arguments).after("--crate-name").next().is_some() => {
            Some(document(Call(arguments)))
        }
        _ => None,
    }
}

/// The arguments that cargo has for the compiler, or for rustdoc.
#[derive(Clone, Copy)]
struct Call<'a>(&'a [OsString]);

impl<'a> Call<'a> {
    fn words(self) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(|word| word.to_str().unwrap_or_default())
    }

    /// The word after each use of `flag`.
    fn after(self, flag: &str) -> impl Iterator<Item = &'a str> {
        self.words().zip(self.words().skip(1)).filter(move |it| it.0 == flag).map(|it| it.1)
    }

    /// The rest of each word that begins with `prefix`.
    fn values(self, prefix: &str) -> impl Iterator<Item = &'a str> {
        self.words().filter_map(move |word| word.strip_prefix(prefix))
    }

    fn is_test_for_the_pc(self) -> bool {
        self.words().any(|it| it == "--test")
            && self.after("--target").any(|it| it.ends_with(".json"))
    }
}

fn compile(compiler: &OsStr, call: Call) -> Result<u8> {
    if !call.is_test_for_the_pc() {
        return hand_over(Command::new(compiler).args(call.0));
    }
    // `cargo check --all-targets`, as an editor runs it, wants no program.
    if !call.values("--emit=").any(|kinds| kinds.contains("link")) {
        return Ok(0);
    }
    let source = call.words().find(|word| word.ends_with(".rs")).context(UNKNOWN)?;
    // The linker would only say that there is no `main`.
    ensure!(
        !fs::read_to_string(source)?.lines().any(|line| line == "#![no_main]"),
        "tests run on the host, so {source} has to say \
         #![cfg_attr(target_os = \"none\", no_std, no_main)] in place of #![no_std] and #![no_main]"
    );
    let packages = workspace::packages(&mut host_cargo()?, &[&manifest_flag()?]);
    let target = packages.iter().find_map(|it| workspace::target_flag(it, source.as_ref()));

    let mut cargo = host_test(call)?;
    cargo.env("RUSTC", compiler).arg(target.context(UNKNOWN)?);
    cargo.args(["--no-run", "--quiet", "--message-format=json-render-diagnostics"]);
    let output =
        cargo.stderr(Stdio::inherit()).output().with_context(|| tool::cannot_run(&cargo))?;
    let built = workspace::messages(&output.stdout).find(|it| it["profile"]["test"] == true);
    let Some(test) = built.as_ref().and_then(|message| message["executable"].as_str()) else {
        return Ok(1);
    };
    // With no list of its sources beside it, cargo asks for the test anew each time.
    let name = call.after("--crate-name").chain(call.values("extra-filename="));
    let folder = call.after("--out-dir").next().context(UNKNOWN)?;
    let link = Path::new(folder).join(String::from_iter(name));
    _ = fs::remove_file(&link);
    symlink(test, &link).with_context(|| format!("cannot write {}", link.display()))?;
    Ok(0)
}

fn document(call: Call) -> Result<u8> {
    match call.is_test_for_the_pc() {
        true => hand_over(host_test(call)?.args(["--doc", "--"]).args(call.after("--test-args"))),
        false => hand_over(Command::new("rustdoc").args(call.0)),
    }
}

/// `cargo test` for the host, with the package and the features of this call.
fn host_test(call: Call) -> Result<Command> {
    let features = Vec::from_iter(call.values("feature=").map(|name| name.trim_matches('"')));
    let deps = Path::new(call.values("dependency=").next().context(UNKNOWN)?);
    let mut cargo = host_cargo()?;
    cargo.arg("test").arg(manifest_flag()?).arg("--target-dir").arg(deps.with_file_name(FOLDER));
    cargo.args(["--no-default-features", "--features", &features.join(",")]);
    cargo.args(["--config=profile.test.lto=false", "--config=profile.test.opt-level=0"]);
    if let Some(patch) = git::existing_patch(&env::current_dir()?) {
        cargo.arg("--config").arg(patch);
    }
    Ok(cargo)
}

/// Cargo reads the `.cargo` of the folder that it starts in, and not that of the package.
fn host_cargo() -> Result<Command> {
    let mut cargo = Command::new(env::var_os("CARGO").context(UNKNOWN)?);
    cargo.current_dir("/");
    Ok(cargo)
}

fn manifest_flag() -> Result<String> {
    Ok(format!("--manifest-path={}", env::var("CARGO_MANIFEST_PATH").context(UNKNOWN)?))
}

/// Returns only if it fails.
fn hand_over(command: &mut Command) -> Result<u8> {
    Err(command.exec()).with_context(|| tool::cannot_run(command))
}
