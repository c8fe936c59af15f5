//! Getting the kernel from git for a cargo that cannot.
//!
//! Debian 12's cargo 1.96 does not match the git library that it is linked with, and fails on every
//! git dependency. For that cargo alone, git clones the kernel and a patch puts the clone in its place.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use serde_json::Value;

use crate::tool::{self, Tool};

const GIT: Tool = Tool { variable: "GIT", names: &["git"], packages: "git" };
const SYMPTOM: &str = "invalid version 0 on git_proxy_options";

/// The flag that `cargo` needs to find the kernel of the workspace at `top`, if it needs one.
pub fn patch(cargo: impl Fn() -> Command, top: &Path) -> Result<Option<String>> {
    let Some(source) = kernel_source(cargo()) else { return Ok(None) };
    let (url, query) = source.split_once('?').unwrap_or((&source, ""));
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
    // A string of JSON is one of TOML too.
    let (url, path) = (serde_json::to_string(url)?, serde_json::to_string(&clone.join("boot"))?);
    Ok(Some(format!("--config=patch.{url}.eos.path={path}")))
}

/// The URL of the dependency `eos`, with any branch, tag or revision as its query.
fn kernel_source(mut cargo: Command) -> Option<String> {
    let metadata: Value =
        tool::ask(cargo.args(["metadata", "--no-deps", "--format-version=1"]))?.parse().ok()?;
    let packages = metadata["packages"].as_array()?.iter();
    let mut dependencies =
        packages.filter_map(|package| package["dependencies"].as_array()).flatten();
    let source = dependencies.find(|dependency| dependency["name"] == "eos")?["source"].as_str()?;
    source.strip_prefix("git+").map(String::from)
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
