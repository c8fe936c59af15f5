//! A user's own folder, outside the checkout.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use eos_tests::{installed_eos, top};
use tempfile::TempDir;

pub const HELLO: &str = "#include <core/eos.h>\nvoid eos_user_main() { printf(\"hello\\n\"); }\n";

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    pub fn script(&self, name: &str, body: &str) -> PathBuf {
        // Written by a child, since a file that any thread here has open cannot be executed.
        let (path, text) = (self.path().join(name), format!("#!/bin/sh\n{body}\n"));
        let mut shell = Command::new("sh");
        eos_tests::run(shell.args(["-c", r#"printf %s "$1" >"$0""#]).arg(&path).arg(text))
            .succeeds();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
        path
    }

    /// An installed `eos` that runs in this folder.
    pub fn eos(&self) -> Command {
        let mut eos = installed_eos();
        eos.current_dir(self.path());
        eos
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }
}

/// `make` in the checkout, with none of the variables of the `make test` that may be running.
pub fn make(arguments: &[&str]) -> Command {
    let mut make = Command::new("make");
    make.current_dir(top()).args(arguments).env_remove("MAKEFLAGS").env_remove("MAKELEVEL");
    make
}
