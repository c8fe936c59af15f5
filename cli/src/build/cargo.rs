//! Building Rust for the PC.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::image::Kernel;
use super::workspace::{self, TARGET, Workspace};
use super::{git, progress};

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
    cargo.args(flags);
    if kernel != Kernel::Ordinary {
        cargo.arg("--features=eos/trace");
    }

    let messages = progress::follow(&mut cargo)?.context("the Rust build has failed")?;
    let products: Vec<PathBuf> = workspace::messages(&messages)
        .filter(|it| matches!(it["target"]["kind"][0].as_str(), Some("bin" | "staticlib")))
        .filter_map(|it| it["filenames"][0].as_str().map(PathBuf::from))
        .collect();
    ensure!(
        products.len() == 1,
        "{} has not one program: name a file of src/bin",
        package.display()
    );
    fs::copy(&products[0], out)?;
    Ok(workspace.top)
}
