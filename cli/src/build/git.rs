//! Getting the kernel from git for a cargo that cannot.
//!
//! Debian 12's cargo 1.96 does not match the git library that it is linked with, and fails on every
//! git dependency. For that cargo alone, git clones the kernel and a patch puts the clone in its place.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;

use super::workspace::{Workspace, packages};
use crate::tool::{self, Tool};

const GIT: Tool = Tool { variable: "GIT", names: &["git"], packages: "git" };
const SYMPTOM: &str = "invalid version 0 on git_proxy_options";

const PATCH: &str = "patch.toml";

/// Where the clone and the patch go. If plain cargo reads the patch, they have to outlast
/// `cargo clean`. An older application keeps only `target` out of its workspace.
fn folder(top: &Path) -> PathBuf {
    let config = fs::read_to_string(top.join(".cargo/config.toml")).unwrap_or_default();
    top.join(if config.contains(PATCH) { ".cargo/kernel" } else { "target/kernel" })
}

/// Lets plain cargo find the kernel of a new application. Without Rust there is nothing to do yet.
pub fn prepare_for_cargo(application: &Path) -> Result<()> {
    Workspace::around(application).map_or(Ok(()), |workspace| patch(&workspace).map(drop))
}

/// The file of configuration that [`patch`] has left in the workspace at `top`, if any.
pub fn existing_patch(top: &Path) -> Option<PathBuf> {
    Some(folder(top).join(PATCH)).filter(|patch| patch.is_file())
}

/// The file of configuration that cargo needs to find the workspace's kernel, if it needs one.
pub fn patch(workspace: &Workspace) -> Result<Option<PathBuf>> {
    let folder = folder(&workspace.top);
    let patch = folder.join(PATCH);
    // It may be for another revision, or for a clone that is gone.
    _ = fs::remove_file(&patch);

    let Some((application, source)) =
        workspace.packages.iter().find_map(|it| Some((it, kernel_source(it)?)))
    else {
        return Ok(None);
    };
    let (url, query) = source.split_once('?').unwrap_or((source, ""));
    let mut hash = DefaultHasher::new();
    source.hash(&mut hash);
    let clone = folder.join(format!("{:x}", hash.finish()));

    if !clone.exists() {
        let complaint = workspace.cargo().arg("fetch").output()?.stderr;
        if !String::from_utf8_lossy(&complaint).contains(SYMPTOM) {
            return Ok(None);
        }
        fs::create_dir_all(&folder)?;
        fs::write(folder.join(".gitignore"), "*\n")?;
        let revision = query.split_once('=').map_or("HEAD", |(_branch_or_tag, name)| name);
        check_out(url, revision, &clone)?;
    }
    let kernels = packages(workspace.cargo().current_dir(&clone), &[]);
    let kernel = kernels.iter().find(|it| it["name"] == "eos");
    let kernel = kernel.with_context(|| format!("{url} has no package `eos`"))?;
    lock(&workspace.top, application, kernel)?;

    // Cargo takes a path from two folders above the file, so the application can be moved.
    let manifest = Path::new(kernel["manifest_path"].as_str().unwrap_or_default());
    let path = Path::new("kernel").join(manifest.strip_prefix(&folder)?);
    // A string of JSON is one of TOML too.
    let (url, path) = (serde_json::to_string(url)?, serde_json::to_string(&path.parent())?);
    fs::write(&patch, format!("patch.{url}.eos.path = {path}\n"))?;
    Ok(Some(patch))
}

/// The URL of a package's dependency `eos`, with any branch, tag or revision as its query.
fn kernel_source(package: &Value) -> Option<&str> {
    let kernel = package["dependencies"].as_array()?.iter().find(|it| it["name"] == "eos")?;
    kernel["source"].as_str()?.strip_prefix("git+")
}

/// Cargo looks at the URL despite the patch, unless the lock file has both packages already.
/// It fills in their entries itself.
fn lock(top: &Path, application: &Value, kernel: &Value) -> Result<()> {
    let path = top.join("Cargo.lock");
    let old = fs::read_to_string(&path).unwrap_or("version = 4\n".into());
    let needs_kernel =
        format!("dependencies = [\"eos {}\"]\n", kernel["version"].as_str().unwrap_or_default());
    let mut new = old.clone();
    for (package, rest) in [(application, &*needs_kernel), (kernel, "")] {
        let entry = format!("name = {}\nversion = {}\n", package["name"], package["version"]);
        if !old.replace('\r', "").contains(&entry) {
            new += &format!("\n[[package]]\n{entry}{rest}");
        }
    }
    if new != old {
        fs::write(&path, new).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

fn check_out(url: &str, revision: &str, clone: &Path) -> Result<()> {
    // Under another name until it is whole.
    let partial = clone.with_extension("partial");
    _ = fs::remove_dir_all(&partial);
    let failure = format!("cannot get the kernel from {url}");
    tool::run(GIT.command()?.args(["clone", "--quiet", "--", url]).arg(&partial), &failure)?;
    tool::run(
        GIT.command()?.current_dir(&partial).args(["checkout", "--quiet", revision, "--"]),
        &failure,
    )?;
    Ok(fs::rename(partial, clone)?)
}
