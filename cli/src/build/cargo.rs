//! Building Rust for the PC.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, thread};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::git;
use super::image::Kernel;
use crate::tool;

/// Undoes a precaution of `build-pc`. The library for C has no huge arguments, and is quicker so.
pub const ALLOW_PUSHES: &str = "--config=profile.release.package.eos-capi.rustflags=[]";

/// Builds the package that holds `path` with these flags for cargo, and copies its one product to
/// `out`. Returns the top of its workspace.
pub fn build(
    path: &Path,
    flags: &[impl AsRef<OsStr>],
    kernel: Kernel,
    out: &Path,
) -> Result<PathBuf> {
    let path = path.canonicalize()?;
    let folder_with = |file: &str| {
        let folder = path.ancestors().find(|folder| folder.join(file).is_file());
        folder.with_context(|| format!("{} has no {file} above it; see `eos new`", path.display()))
    };
    let (package, top) = (folder_with("Cargo.toml")?, folder_with("i386-eos.json")?);

    let toolchain = toolchain(top)?;
    let new_cargo = || {
        let mut cargo = Command::new(toolchain.join("cargo"));
        // Building `core` for a custom target is unstable.
        cargo.current_dir(top).env("RUSTC", toolchain.join("rustc")).env("RUSTC_BOOTSTRAP", "1");
        cargo
    };
    let mut cargo = new_cargo();
    // The alias is in the workspace's .cargo/config.toml.
    cargo.args(["build-pc", "--quiet", "--message-format=json-render-diagnostics"]);
    cargo.args(git::patch(new_cargo, top)?);
    cargo.arg("--manifest-path").arg(package.join("Cargo.toml"));
    cargo.args(flags);
    if kernel == Kernel::Traced {
        cargo.arg("--features=eos/trace");
    }

    // Both kernels are written to one place, so nobody else may build until ours is copied.
    let lock = File::open(top.join("i386-eos.json"))?;
    lock.lock()?;
    let output = with_notice(|| cargo.stdin(Stdio::null()).stderr(Stdio::inherit()).output());
    let output = output.with_context(|| tool::cannot_run(&cargo))?;
    ensure!(output.status.success(), "the Rust build has failed");
    let products = products(&output.stdout);
    ensure!(
        products.len() == 1,
        "{} has not one program: name a file of src/bin",
        package.display()
    );
    fs::copy(&products[0], out)?;
    Ok(top.to_owned())
}

/// The programs and C libraries among cargo's messages.
fn products(messages: &[u8]) -> Vec<PathBuf> {
    let messages = serde_json::Deserializer::from_slice(messages).into_iter::<Value>().flatten();
    messages
        .filter(|message| {
            matches!(message["target"]["kind"][0].as_str(), Some("bin" | "staticlib"))
        })
        .filter_map(|message| message["filenames"][0].as_str().map(PathBuf::from))
        .collect()
}

/// Runs `work`, and says why there is a pause if it takes long.
fn with_notice<T>(work: impl FnOnce() -> T) -> T {
    let (_done, waiting) = mpsc::channel::<()>();
    thread::spawn(move || {
        if waiting.recv_timeout(Duration::from_secs(2)) == Err(RecvTimeoutError::Timeout) {
            eprintln!("eos: building the kernel; the first time takes about half a minute");
        }
    });
    work()
}

/// The folder of the first toolchain that can build `core` for our target.
fn toolchain(top: &Path) -> Result<PathBuf> {
    let serves = |folder: &PathBuf| {
        let ask = |question: &str| {
            tool::ask(Command::new(folder.join("rustc")).arg(question).current_dir(top))
        };
        let minor = ask("--version")?.split('.').nth(1)?.parse::<u32>().ok()?;
        let library = Path::new(&ask("--print=sysroot")?).join("lib/rustlib/src/rust/library");
        Some(minor >= 96 && library.is_dir())
    };
    let rustup = env::home_dir().map(|home| home.join(".cargo/bin"));
    let mut folders = tool::search_path().into_iter().chain(rustup);
    folders.find(|folder| serves(folder) == Some(true)).context(
        "Rust 1.96 with its source is not installed \
         (on Debian 12: apt install rustc-web cargo-web rust-web-src lld)",
    )
}
