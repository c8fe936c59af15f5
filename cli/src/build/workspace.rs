//! A folder of Rust that builds for the PC, and the cargo that can build it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::tool;

/// The file that describes the PC to the compiler.
pub const TARGET: &str = "i386-eos.json";

/// An application, or the checkout.
pub struct Workspace {
    /// The folder with the [`TARGET`].
    pub top: PathBuf,
    /// Its own [`packages`].
    pub packages: Vec<Value>,
    toolchain: PathBuf,
}

impl Workspace {
    /// The one that holds `path`.
    pub fn around(path: &Path) -> Result<Self> {
        let top = folder_with(TARGET, &path.canonicalize()?)?.to_owned();
        let workspace = Self { toolchain: toolchain(&top)?, top, packages: Vec::new() };
        Ok(Self { packages: packages(&mut workspace.cargo(), &[]), ..workspace })
    }

    /// Its package in this folder.
    pub fn package(&self, folder: &Path) -> Option<&Value> {
        let manifest = folder.join("Cargo.toml");
        self.packages.iter().find(|it| it["manifest_path"].as_str() == manifest.to_str())
    }

    /// Cargo, at its top.
    pub fn cargo(&self) -> Command {
        let mut cargo = Command::new(self.toolchain.join("cargo"));
        cargo.current_dir(&self.top).env("RUSTC", self.toolchain.join("rustc"));
        // Building `core` for a custom target is unstable.
        cargo.env("RUSTC_BOOTSTRAP", "1");
        // An application's wrapper is `eos`, which only tests need, and which may not be on the PATH.
        cargo.env("RUSTC_WRAPPER", env::var_os("RUSTC_WRAPPER").unwrap_or_default());
        cargo
    }
}

/// The nearest folder at or above `path` that has this file.
pub fn folder_with<'a>(file: &str, path: &'a Path) -> Result<&'a Path> {
    let folder = path.ancestors().find(|folder| folder.join(file).is_file());
    folder.with_context(|| format!("{} has no {file} above it; see `eos new`", path.display()))
}

/// What `cargo` knows of its workspace's own packages. Nothing, if a manifest is wrong.
pub fn packages(cargo: &mut Command, flags: &[&str]) -> Vec<Value> {
    let text = tool::ask(cargo.args(["metadata", "--no-deps", "--format-version=1"]).args(flags));
    let metadata: Value = text.and_then(|text| text.parse().ok()).unwrap_or_default();
    list(&metadata["packages"]).to_vec()
}

/// The flag that has cargo build the target of `package` that begins with the file `source`.
pub fn target_flag(package: &Value, source: &Path) -> Option<String> {
    let source = source.canonicalize().ok()?;
    let is_source = |path: &str| Path::new(path).canonicalize().is_ok_and(|path| path == source);
    let target = list(&package["targets"])
        .iter()
        .find(|it| it["src_path"].as_str().is_some_and(is_source))?;
    Some(match target["kind"][0].as_str()? {
        kind @ ("bin" | "test" | "example" | "bench") => {
            format!("--{kind}={}", target["name"].as_str()?)
        }
        _ => "--lib".into(),
    })
}

/// The items of an array in cargo's answer.
pub fn list(array: &Value) -> &[Value] {
    array.as_array().map_or(&[], Vec::as_slice)
}

/// The messages that a build has written as JSON.
pub fn messages(output: &[u8]) -> impl Iterator<Item = Value> {
    serde_json::Deserializer::from_slice(output).into_iter().flatten()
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
