//! Other programs: finding them, starting them, and being interrupted.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::{env, io};

use anyhow::{Context, Result, anyhow, ensure};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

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

/// A word as a shell needs it, for a command that the user is to paste.
pub fn quote(word: impl AsRef<OsStr>) -> String {
    let word = word.as_ref().to_string_lossy();
    if !word.is_empty() && word.chars().all(|it| it.is_alphanumeric() || "_-./=:,+".contains(it)) {
        return word.into_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// This program, as the user called it.
pub fn own_name() -> String {
    quote(env::args_os().next().unwrap_or("eos".into()))
}

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// Turns Ctrl-C and its kin into a flag, so that a run can stop QEMU and remove its files.
pub fn catch_signals() -> io::Result<()> {
    [SIGINT, SIGTERM, SIGHUP].into_iter().try_for_each(|signal| {
        signal_hook::flag::register_usize(signal, SIGNAL.clone(), signal as usize).map(drop)
    })
}

/// The signal that has asked this program to stop, if any.
pub fn caught_signal() -> Option<u8> {
    Some(SIGNAL.load(Ordering::Relaxed) as u8).filter(|&signal| signal != 0)
}
