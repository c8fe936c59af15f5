//! Getting the kernel from git for a cargo that cannot.
//!
//! Debian 12's cargo 1.96 does not match the git library that it is linked with, and fails on every
//! git dependency. For that cargo alone, git clones the kernel, and cargo is told to replace the
//! repository with the clone, as with vendored sources. A `[patch]` would apply to the build of Rust's
//! library too, and be reported there as unused.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;

use super::workspace::{Workspace, packages};
use crate::output::Output;
use crate::temporary::Folder;
use crate::tool::{self, Tool};

const GIT: Tool = Tool { variable: "GIT", names: &["git"], packages: "git" };
const SYMPTOM: &str = "invalid version 0 on git_proxy_options";

/// Applications include the configuration by this name.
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

    let Some(source) = workspace.packages.iter().find_map(kernel_source) else { return Ok(None) };
    let (url, query) = source.split_once('?').unwrap_or((source, ""));
    let reference = query.split_once('=');
    let lock_file = Output::new(workspace.top.join("Cargo.lock"));
    let lock = fs::read_to_string(&lock_file.path).unwrap_or("version = 4\n".into());
    let locked = locked_commit(&lock, source);

    let commit = match locked.filter(|commit| folder.join(commit).is_dir()) {
        Some(commit) => commit.to_owned(),
        None => {
            let complaint = workspace.cargo().arg("fetch").output()?.stderr;
            if !String::from_utf8_lossy(&complaint).contains(SYMPTOM) {
                return Ok(None);
            }
            let revision = locked.or(reference.map(|(_kind, name)| name)).unwrap_or("HEAD");
            let (commit, version) = clone(workspace, url, revision, &folder)?;
            // Cargo replaces a repository only if the lock file names a commit. It fills in the rest.
            if locked.is_none() {
                let source = Value::from(format!("git+{source}#{commit}"));
                let entry = format!("name = \"eos\"\nversion = {version}\nsource = {source}");
                lock_file.write(format!("{lock}\n[[package]]\n{entry}\n"))?;
            }
            commit
        }
    };
    // A string of JSON is one of TOML too. Cargo takes a path from two folders above the file, so the
    // application can be moved.
    let mut text = format!("[source.eos-clone]\ndirectory = \"kernel/{commit}\"\n\n");
    text +=
        &format!("[source.eos-git]\nreplace-with = \"eos-clone\"\ngit = {}\n", Value::from(url));
    text.extend(reference.map(|(kind, name)| format!("{kind} = {}\n", Value::from(name))));
    Output::new(&patch).write(text)?;
    Ok(Some(patch))
}

/// The URL of a package's dependency `eos`, with any branch, tag or revision as its query.
fn kernel_source(package: &Value) -> Option<&str> {
    let kernel = package["dependencies"].as_array()?.iter().find(|it| it["name"] == "eos")?;
    kernel["source"].as_str()?.strip_prefix("git+")
}

/// The commit of `source` that a lock file pins.
fn locked_commit<'a>(lock: &'a str, source: &str) -> Option<&'a str> {
    let plain = |url: &str| url.replace("%2F", "/");
    let mut sources =
        lock.lines().filter_map(|it| it.strip_prefix("source = \"git+")?.rsplit_once('#'));
    let (_, commit) = sources.find(|(url, _)| plain(url) == plain(source))?;
    commit.strip_suffix('"').filter(|it| it.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

/// Clones the kernel into `folder`, under the name of its commit. Returns that, and its version.
fn clone(
    workspace: &Workspace,
    url: &str,
    revision: &str,
    folder: &Path,
) -> Result<(String, Value)> {
    fs::create_dir_all(folder)?;
    fs::write(folder.join(".gitignore"), "*\n")?;
    // Elsewhere until it is whole.
    let draft = Folder::new_in(folder)?;
    let top = draft.path().join("clone");
    let failure = format!("cannot get the kernel from {url}");
    tool::run(GIT.command()?.args(["clone", "--quiet", "--", url]).arg(&top), &failure)?;
    tool::run(
        GIT.command()?.current_dir(&top).args(["checkout", "--quiet", revision, "--"]),
        &failure,
    )?;
    let commit = tool::ask(GIT.command()?.current_dir(&top).args(["rev-parse", "HEAD"]));
    let commit = commit.context(failure)?;

    // Vendored packages lie side by side, each with a list of checksums.
    let packages = packages(workspace.cargo().current_dir(&top), &[]);
    for package in &packages {
        let manifest = Path::new(package["manifest_path"].as_str().unwrap_or_default());
        fs::write(manifest.with_file_name(".cargo-checksum.json"), r#"{"files":{}}"#)?;
        let place = manifest.with_file_name("").strip_prefix(&top)?.to_owned();
        if place.components().count() > 1 {
            symlink(place, top.join(package["name"].as_str().unwrap_or_default()))?;
        }
    }
    let kernel = packages.iter().find(|it| it["name"] == "eos");
    let kernel = kernel.with_context(|| format!("{url} has no package `eos`"))?;
    if !folder.join(&commit).is_dir() {
        fs::rename(top, folder.join(&commit))?;
    }
    Ok((commit, kernel["version"].clone()))
}
