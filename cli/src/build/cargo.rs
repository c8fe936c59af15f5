//! Building Rust for the PC.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::image::Kernel;
use super::workspace::{self, TARGET, Workspace, target_flag};
use super::{dependencies, git, progress};

/// Undoes a precaution of `build-pc`: the library for C has no huge arguments, and is quicker with
/// pushes. Its loops are short, so padding them would cost more than it saves.
pub const LIBRARY_FLAGS: &str = "--config=profile.release.package.eos-capi.rustflags=\
    ['-Cllvm-args=-x86-experimental-pref-innermost-loop-alignment=0']";

/// Builds the program that begins with the file `path`, or the product of the package in that folder,
/// with these flags for cargo, and copies it to `out`. Returns the top of its workspace, and the
/// files that were read.
pub fn build(
    path: &Path,
    flags: &[&str],
    kernel: Kernel,
    out: &Path,
) -> Result<(PathBuf, Vec<PathBuf>)> {
    let path = path.canonicalize()?;
    let package = workspace::folder_with("Cargo.toml", &path)?;
    let workspace = Workspace::around(&path)?;
    // Both kernels are written to one place, so nobody else may build until ours is copied.
    let lock = File::open(workspace.top.join(TARGET))?;
    lock.lock()?;

    let mut cargo = workspace.cargo();
    // The alias is in the workspace's .cargo/config.toml. In an old application it lacks `alloc`.
    cargo.args(["build-pc", "-Zbuild-std=core,alloc", "--message-format=json-render-diagnostics"]);
    if let Some(patch) = git::patch(&workspace)? {
        cargo.arg("--config").arg(patch);
    }
    cargo.arg("--manifest-path").arg(package.join("Cargo.toml"));
    if let Some(package) = workspace.package(package) {
        cargo.args(program_flag(package, &path)?);
    }
    cargo.args(flags);
    if kernel != Kernel::Ordinary {
        cargo.arg("--features=eos/trace");
    }

    let messages = progress::follow(&mut cargo)?.context("the Rust build has failed")?;
    let products: Vec<PathBuf> = workspace::messages(&messages)
        .filter(|it| {
            matches!(it["target"]["kind"][0].as_str(), Some("bin" | "example" | "staticlib"))
        })
        .filter_map(|it| it["filenames"][0].as_str().map(PathBuf::from))
        .collect();
    ensure!(
        products.len() == 1,
        "{} has not one program: name a file of src/bin",
        package.display()
    );
    fs::copy(&products[0], out)?;
    let mut inputs = dependencies::read(&products[0].with_extension("d"));
    inputs.extend(["Cargo.toml", "Cargo.lock", TARGET].map(|name| workspace.top.join(name)));
    Ok((workspace.top, inputs))
}

/// The flag that chooses among the programs of `package`. A folder means its main one, if any.
fn program_flag(package: &Value, path: &Path) -> Result<Option<String>> {
    if path.is_dir() {
        let default = package["default_run"].as_str().map(|name| format!("--bin={name}"));
        return Ok(default.or_else(|| target_flag(package, &path.join("src/main.rs"))));
    }
    let is_program = |flag: &String| flag.starts_with("--bin") || flag.starts_with("--example");
    target_flag(package, path).filter(is_program).map(Some).with_context(|| {
        format!("{} is no program of its package, as a file of src/bin would be", path.display())
    })
}
