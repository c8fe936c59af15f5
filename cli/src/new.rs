//! Starting a Rust application outside the checkout.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::build::{self, Home};
use crate::command_line::{own_name, quote};
use crate::output::Output;

/// Writes an application into `folder`. It gets the kernel from `url`, or from this program's home.
pub fn create(folder: &Path, url: Option<&str>) -> Result<()> {
    let manifest = manifest(folder, url)?;
    let files = [
        ("Cargo.toml", &*manifest),
        // Cargo drops what the application does not need, and keeps the versions that were tested.
        ("Cargo.lock", include_str!("../../Cargo.lock")),
        ("src/main.rs", include_str!("../template/main.rs")),
        (".cargo/config.toml", include_str!("../template/config.toml")),
        ("i386-eos.json", include_str!("../../i386-eos.json")),
        ("rust-toolchain.toml", include_str!("../../rust-toolchain.toml")),
        (".gitignore", "/target\n"),
    ]
    .map(|(name, text)| (folder.join(name), text));

    for (path, _) in &files {
        ensure!(
            path.symlink_metadata().is_err(),
            "{} exists, so nothing was written",
            path.display()
        );
    }
    for (path, text) in &files {
        let made = path.parent().map_or(Ok(()), fs::create_dir_all);
        made.with_context(|| format!("cannot write {}", path.display()))?;
        Output::new(path).write(text)?;
    }
    if let Some(Err(error)) = url.map(|_| build::prepare_for_cargo(folder)) {
        eprintln!("eos: {error:#}; the first `eos run` will try again");
    }
    let plain = folder.is_absolute() || folder.starts_with(".") || folder.starts_with("..");
    let folder = if plain { folder.to_owned() } else { Path::new(".").join(folder) };
    println!("eos: wrote {}. Build and run it with:", folder.join("src/main.rs").display());
    println!("{} run {}", own_name(), quote(folder));
    Ok(())
}

fn manifest(folder: &Path, url: Option<&str>) -> Result<String> {
    let template = include_str!("../template/manifest.toml").replace("NAME", &package_name(folder));
    // A string of JSON is one of TOML too.
    if let Some(url) = url {
        ensure!(url.contains("://"), "--git needs a URL, such as file:///path/to/eos, not {url}");
        return Ok(template.replace("KERNEL", &format!("git = {}", serde_json::to_string(url)?)));
    }
    let home = Home::find().or_else(|error| Home::origin().ok_or(error));
    let home = home.context("a new application needs --git URL")?;
    // Cargo would take a kernel inside the application's folder for a part of its workspace.
    let sources = home.sources();
    let inside = folder.canonicalize().ok().and_then(|folder| sources.strip_prefix(folder).ok());
    let excluded = serde_json::to_string(inside.unwrap_or(".cargo".as_ref()))?;
    let path = serde_json::to_string(&home.kernel_crate())?;
    let (head, tail) = template.split_once("KERNEL").expect("the template names the kernel");
    Ok(format!("{head}path = {path}{}", tail.replace("\".cargo\"", &excluded)))
}

/// A name that cargo accepts and no dependency has, as close to the folder's as can be.
fn package_name(folder: &Path) -> String {
    let name = folder.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let words = name.split(|it: char| !it.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    ["app"].into_iter().chain(words).collect::<Vec<_>>().join("-")
}
