//! Copying this program, and the files that come with it, to a folder of their own.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use super::home::Home;
use super::image::Kernel;
use super::workspace::{Workspace, list};
use crate::output::Output;
use crate::temporary::Folder;

/// Makes an installation under `prefix`.
pub fn install(home: &Home, prefix: &Path) -> Result<()> {
    let folder = prefix.join("lib/eos");
    let (target, scratch) = (Home::Installed(folder.clone()), Folder::new()?);
    if let (Home::Checkout(top), Ok(folder)) = (home, folder.canonicalize()) {
        ensure!(
            !top.starts_with(&folder),
            "cannot write {}: the checkout is in it",
            folder.display()
        );
    }
    for kernel in [Kernel::Ordinary, Kernel::Traced] {
        copy(&home.library(kernel, scratch.path())?, &target.library(kernel, &folder)?)?;
    }
    let sources = needed_sources(home)?;
    if let Home::Checkout(_) = home {
        // A file that an earlier version had could clash with one of today's.
        _ = [target.sources(), target.headers()].map(fs::remove_dir_all);
    }
    for path in sources {
        copy(&home.sources().join(&path), &target.sources().join(&path))?;
    }
    copy(&home.headers(), &target.headers())?;
    copy(&home.linker_script(), &target.linker_script())?;
    copy(&home.c_examples(), &target.c_examples())?;
    copy(&env::current_exe()?, &prefix.join("bin/eos"))
}

/// The files and folders in [`Home::sources`] that an application's build reads.
fn needed_sources(home: &Home) -> Result<Vec<PathBuf>> {
    let Home::Checkout(top) = home else { return Ok(vec![PathBuf::new()]) };
    let workspace = Workspace::around(top)?;
    let mut folders = vec![home.kernel_crate()];
    let mut needed = vec!["Cargo.toml".into(), "linker.ld".into()];
    while let Some(folder) = folders.pop() {
        let package = workspace.package(&folder);
        let package = package.with_context(|| format!("cannot read {}", folder.display()))?;
        let dependencies = list(&package["dependencies"]).iter().filter(|it| it["kind"] != "dev");
        folders.extend(dependencies.filter_map(|it| it["path"].as_str().map(PathBuf::from)));
        needed.push(folder.strip_prefix(top)?.to_owned());
    }
    needed.sort();
    needed.dedup();
    Ok(needed)
}

/// Copies a file, or a folder with all that is in it.
fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        return fs::read_dir(from)?.try_for_each(|entry| {
            let name = entry?.file_name();
            copy(&from.join(&name), &to.join(&name))
        });
    }
    let made = to.parent().map_or(Ok(()), fs::create_dir_all);
    made.with_context(|| format!("cannot write {}", to.display()))?;
    let is_program = from.metadata()?.mode() & 0o100 != 0;
    let output = if is_program { Output::executable(to) } else { Output::new(to) };
    output.write(fs::read(from)?)
}
