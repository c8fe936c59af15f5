//! Other programs: finding them, and starting them.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, io};

use anyhow::{Context, Result, anyhow, ensure};

/// A program that `eos` needs.
pub struct Tool {
    /// The environment variable that names another.
    pub variable: &'static str,
    /// Its names, in order of preference.
    pub names: &'static [&'static str],
    /// The Debian packages that have it.
    pub packages: &'static str,
}

impl Tool {
    /// A command that runs it.
    pub fn command(&self) -> Result<Command> {
        let chosen = env::var_os(self.variable).filter(|name| !name.is_empty());
        let found = match &chosen {
            Some(name) => find(name),
            None => self.names.iter().find_map(|name| find(name.as_ref())),
        };
        let name = chosen.as_deref().unwrap_or(self.names[0].as_ref()).display();
        let missing =
            || anyhow!("{name} is not installed (on Debian: apt install {})", self.packages);
        Ok(Command::new(found.ok_or_else(missing)?))
    }
}

/// The folders of `PATH`.
pub fn search_path() -> Vec<PathBuf> {
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect()
}

fn find(name: &OsStr) -> Option<PathBuf> {
    let has_folder = Path::new(name).components().nth(1).is_some();
    let folders = if has_folder { vec![PathBuf::new()] } else { search_path() };
    let path = folders.iter().map(|folder| folder.join(name)).find(|path| path.is_file())?;
    std::path::absolute(path).ok()
}

/// Runs a command whose own messages explain a failure. They all go to standard error.
pub fn run(command: &mut Command, failure: &str) -> Result<()> {
    let status = command.stdin(Stdio::null()).stdout(io::stderr()).status();
    ensure!(status.with_context(|| cannot_run(command))?.success(), "{failure}");
    Ok(())
}

/// What a command prints, if it succeeds.
pub fn ask(command: &mut Command) -> Option<String> {
    let output = command.stdin(Stdio::null()).output().ok().filter(|it| it.status.success())?;
    Some(String::from_utf8(output.stdout).ok()?.trim_end().to_owned())
}

/// The message for a command that did not start.
pub fn cannot_run(command: &Command) -> String {
    format!("cannot run {}", command.get_program().display())
}
