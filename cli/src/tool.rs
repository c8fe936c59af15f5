//! Other programs: finding them, and starting them.

use std::ffi::OsStr;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fmt, io};

use anyhow::{Context, Result, ensure};

use crate::signal;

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
        let missing = || {
            Missing(format!("{name} is not installed (on Debian: apt install {})", self.packages))
        };
        Ok(Command::new(found.ok_or_else(missing)?))
    }
}

/// The error for a tool that is not there, which is no fault of the user's program.
#[derive(Debug)]
pub struct Missing(String);

impl fmt::Display for Missing {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Missing {}

/// The folders of `PATH`, and then that of the tools which the set-up has got for the checkout that
/// this program was built in.
pub fn search_path() -> Vec<PathBuf> {
    let set_up = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("target/toolchain");
    // On another machine, anyone may have made a folder of that name.
    // SAFETY: a plain system call.
    let is_users =
        |it: &PathBuf| it.metadata().is_ok_and(|it| it.uid() == unsafe { libc::getuid() });
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).chain(Some(set_up).filter(is_users)).collect()
}

/// A path that no command takes for a flag, or for a file of flags.
pub fn as_operand(path: &Path) -> PathBuf {
    let plain = !path.as_os_str().as_encoded_bytes().first().is_some_and(|it| b"-@".contains(it));
    Path::new(if plain { "" } else { "." }).join(path)
}

fn find(name: &OsStr) -> Option<PathBuf> {
    let has_folder = Path::new(name).components().nth(1).is_some();
    let folders = if has_folder { vec![PathBuf::new()] } else { search_path() };
    let path = folders.iter().map(|folder| folder.join(name)).find(|path| path.is_file())?;
    std::path::absolute(path).ok()
}

/// Runs a command whose own messages explain a failure. They all go to standard error.
pub fn run(command: &mut Command, failure: &str) -> Result<()> {
    ensure!(signal::status().is_none(), "{failure}");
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
