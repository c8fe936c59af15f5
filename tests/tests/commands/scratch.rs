//! A user's own folder, outside the checkout.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use eos_tests::{installed_eos, run, top};
use tempfile::TempDir;

pub const HELLO: &str = "#include <core/eos.h>\nvoid eos_user_main() { printf(\"hello\\n\"); }\n";

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// One whose `work.c` has this source.
    pub fn with_work(source: impl AsRef<[u8]>) -> Self {
        let scratch = Self::new();
        scratch.write("work.c", source);
        scratch
    }

    /// One with a program in which each of `threads` threads runs `body`, with its number as `me`.
    pub fn with_threads(globals: &str, threads: u32, body: &str) -> Self {
        let headers = ["assert", "pthread", "semaphore", "stdio", "stdlib", "string", "unistd"];
        let includes = headers.map(|name| format!("#include <{name}.h>\n")).concat();
        Self::with_work(format!(
            "{includes}pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER; {globals}
            void *work(void *arg) {{ int me = (int)arg; {body}; return 0; }}
            int main(void) {{
                static pthread_t all[{threads}];
                for (int i = 0; i < {threads}; i++) assert(!pthread_create(&all[i], 0, work, (void *)i));
                for (int i = 0; i < {threads}; i++) pthread_join(all[i], 0);
            }}"
        ))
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
        run(shell(self.path(), r#"printf %s "$1" >"$0""#).arg(&path).arg(text)).succeeds();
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

/// A command in `folder`, with none of the variables of the `make test` that may be running.
fn command(program: &str, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command.current_dir(folder).env_remove("MAKEFLAGS").env_remove("MAKELEVEL");
    command
}

/// `make` in the checkout.
pub fn make(arguments: &[&str]) -> Command {
    let mut make = command("make", top());
    make.args(arguments);
    make
}

/// A script in `folder`, which ends at its first failure.
pub fn shell(folder: &Path, script: &str) -> Command {
    let mut shell = command("sh", folder);
    shell.args(["-ec", script]);
    shell
}
