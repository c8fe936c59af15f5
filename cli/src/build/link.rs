//! Linking C programs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::tool::{self, Tool};

const LINKER: Tool = Tool { variable: "LD", names: &["ld.lld", "ld"], packages: "lld" };

/// Links `objects` and the kernel's `library` into `out`. `start` is the [flag](super::start::flag)
/// that starts the program.
pub fn program(
    objects: &[PathBuf],
    library: &Path,
    script: &Path,
    start: Option<&str>,
    out: &Path,
) -> Result<()> {
    let mut linker = linker()?;
    linker.args(["--gc-sections", "-z", "noexecstack"]).args(start).arg("-T").arg(script);
    // A program may define a name of the C library for itself. The first definition wins.
    linker.arg("--allow-multiple-definition").args(objects).arg(library);
    run(&mut linker, out)
}

/// Turns the calls of each function `f` among `functions` to `__wrap_f`, in this object alone.
pub fn wrap(object: &Path, functions: &[&str]) -> Result<()> {
    let plain = object.with_extension("plain.o");
    fs::rename(object, &plain)?;
    let flags = functions.iter().map(|name| format!("--wrap={name}"));
    run(linker()?.arg("-r").args(flags).arg(plain), object)
}

fn linker() -> Result<Command> {
    let mut linker = LINKER.command()?;
    linker.args(["-m", "elf_i386"]);
    Ok(linker)
}

fn run(linker: &mut Command, out: &Path) -> Result<()> {
    tool::run(linker.arg("-o").arg(out), "the program does not link")
}
