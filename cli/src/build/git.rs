//! Getting the kernel from git for a cargo that cannot.
//!
//! Debian 12's cargo 1.96 does not match the git library that it is linked with, and fails on every
//! git dependency. For that cargo alone, git clones the kernel and a patch puts the clone in its place.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::tool::{self, Tool};

const GIT: Tool = Tool { variable: "GIT", names: &["git"], packages: "git" };
const SYMPTOM: &str = "invalid version 0 on git_proxy_options";

/// The flag that `cargo` needs to find the kernel of the workspace at `top`, if it needs one.
pub fn patch(cargo: impl Fn() -> Command, top: &Path) -> Result<Option<String>> {
    let applications = packages(&mut cargo());
    let Some((application, source)) =
        applications.iter().find_map(|it| Some((it, kernel_source(it)?)))
    else {
        return Ok(None);
    };
    let (url, query) = source.split_once('?').unwrap_or((source, ""));
    let mut hash = DefaultHasher::new();
    source.hash(&mut hash);
    let clone = top.join(format!("target/kernel-{:x}", hash.finish()));

    if !clone.exists() {
        if !String::from_utf8_lossy(&cargo().arg("fetch").output()?.stderr).contains(SYMPTOM) {
            return Ok(None);
        }
        let revision = query.split_once('=').map_or("HEAD", |(_branch_or_tag, name)| name);
        check_out(url, revision, &clone)?;
    }
    let kernel = packages(cargo().current_dir(&clone)).into_iter().find(|it| it["name"] == "eos");
    let kernel = kernel.with_context(|| format!("{url} has no package `eos`"))?;
    lock(top, application, &kernel)?;
    let folder = kernel["manifest_path"].as_str().and_then(|path| Path::new(path).parent());
    // A string of JSON is one of TOML too.
    let (url, path) = (serde_json::to_string(url)?, serde_json::to_string(&folder)?);
    Ok(Some(format!("--config=patch.{url}.eos.path={path}")))
}

fn packages(cargo: &mut Command) -> Vec<Value> {
    let text = tool::ask(cargo.args(["metadata", "--no-deps", "--format-version=1"]));
    let metadata: Value = text.and_then(|text| text.parse().ok()).unwrap_or_default();
    metadata["packages"].as_array().cloned().unwrap_or_default()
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
