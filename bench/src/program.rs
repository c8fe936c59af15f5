//! Building and running a program. Any failure is a panic that shows the program's output.

use std::process::Command;

use eos_tests::{Output, STRICT, eos, run};

/// A program, and how it is run.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Program {
    path: String,
    cflags: String,
    /// The arguments of `eos run` that `eos build` does not take.
    settings: Vec<&'static str>,
}

impl Program {
    /// One of `bench/c`.
    pub fn c(name: &str) -> Self {
        Self { cflags: format!("-O2 {STRICT}"), ..Self::at(&format!("bench/c/{name}.c")) }
    }

    /// A C file or a Rust application, from the top of the checkout.
    pub fn at(path: &str) -> Self {
        Self { path: path.into(), cflags: "-Os".into(), settings: Vec::new() }
    }

    /// Defines a C macro.
    pub fn define(mut self, name: &str, value: usize) -> Self {
        self.cflags += &format!(" -D{name}={value}");
        self
    }

    /// Adds flags for `eos run`.
    pub fn with(mut self, settings: &[&'static str]) -> Self {
        self.settings.extend(settings);
        self
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    /// Its ELF file.
    pub fn build(&self) -> tempfile::NamedTempFile {
        let file = tempfile::NamedTempFile::new().expect("a temporary file");
        run(self.command("build").arg("--out").arg(file.path())).succeeds();
        file
    }

    /// The command that runs it.
    pub fn runner(&self) -> Command {
        let mut eos = self.command("run");
        eos.args(&self.settings);
        eos
    }

    fn command(&self, verb: &str) -> Command {
        let mut eos = eos();
        eos.args([verb, &self.path, &format!("--cflags={}", self.cflags)]);
        eos
    }
}

/// The lines `bench NAME FIGURE ok` of a run, in their order.
pub fn figures(output: &Output) -> Vec<(String, u32)> {
    let lines = output.succeeds().stdout.lines().filter_map(|line| line.strip_prefix("bench "));
    lines
        .map(|line| match line.split(' ').collect::<Vec<_>>()[..] {
            [name, figure, "ok"] => (name.to_owned(), figure.parse().expect("a number")),
            _ => panic!("a workload has gone wrong: {line}"),
        })
        .collect()
}
