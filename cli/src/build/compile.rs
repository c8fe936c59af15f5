//! From C sources to a program.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::compiler::Compiler;
use super::home::Home;
use super::image::Kernel;
use super::source::Source;
use super::{arguments, checked, dependencies, link, symbols, warnings};
use crate::encoding::{ReadAs, decode};
use crate::tool;

/// The flags for a program with `main`, which are plain gcc's. An optimiser would delete racy reads, and turn
/// busy-waits that work elsewhere into hangs.
const FOR_MAIN: &str = "-O0 -g";
/// The flags for any other, and for one that builds only if it is optimised.
const FOR_TASKS: &str = "-Os -g";

/// Builds `sources` into the ELF file `out`. Everything else is written beside `out`.
/// Returns the files that were read.
pub fn build(
    home: &Home,
    sources: &[PathBuf],
    cflags: Option<&str>,
    kernel: Kernel,
    out: &Path,
) -> Result<Vec<PathBuf>> {
    // What an attempt has to say is shown only if it is the one that counts.
    let log = out.with_extension("log");
    let attempt =
        |cflags: &str| build_with(home, sources, cflags, kernel, out, &File::create(&log)?);
    let may_have_main = cflags.is_none() && sources.iter().any(|source| names_main(source));
    let built = may_have_main
        .then(|| attempt(&format!("{FOR_MAIN} {}", warnings::FLAGS)))
        .filter(|it| it.is_ok() && arguments::has_main(out));
    let built = built.unwrap_or_else(|| attempt(cflags.unwrap_or(FOR_TASKS)));
    let said = fs::read(&log)?;
    let said = if cflags.is_none() { warnings::edit(&said) } else { said };
    io::stderr().write_all(&said)?;
    built.map_err(|cause| Diagnosed { cause, said: String::from_utf8_lossy(&said).into() }.into())
}

/// A build's error, with what the compiler has said. The user has been shown that.
#[derive(Debug)]
pub struct Diagnosed {
    /// The error itself.
    pub cause: anyhow::Error,
    /// It may have colours.
    pub said: String,
}

impl fmt::Display for Diagnosed {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:#}", self.cause)
    }
}

impl std::error::Error for Diagnosed {}

/// Whether a source has the word `main` before a parenthesis.
fn names_main(path: &Path) -> bool {
    let bytes = if path.is_file() { fs::read(path).unwrap_or_default() } else { Vec::new() };
    decode(&bytes).is_some_and(|(text, _)| {
        text.match_indices("main").any(|(at, word)| {
            !text[..at].ends_with(|it: char| it.is_alphanumeric() || it == '_')
                && text[at + word.len()..].trim_start().starts_with('(')
        })
    })
}

/// The compiler's messages go to `log`.
fn build_with(
    home: &Home,
    sources: &[PathBuf],
    cflags: &str,
    kernel: Kernel,
    out: &Path,
    log: &File,
) -> Result<Vec<PathBuf>> {
    let folder = out.parent().context("the image has no folder")?;
    let users_flags = shlex::split(cflags).context("CFLAGS has an unclosed quote")?;
    let mut cflags = users_flags.clone();
    let compiler = Compiler::find()?;
    compiler.warn_of_instructions(&cflags)?;
    if kernel == Kernel::Checked {
        cflags.extend(checked::flags(compiler.is_clang));
    }
    let (mut objects, mut inputs) = (Vec::new(), Vec::new());
    for (index, source) in sources.iter().enumerate() {
        let object = folder.join(format!("{index}.o"));
        inputs.extend(compile(&compiler, home, source, &cflags, &object, log)?);
        objects.push(object);
    }

    let library = home.library(kernel, folder)?;
    let start = symbols::check(sources, &objects, &library, &users_flags)?;
    if kernel == Kernel::Checked && compiler.is_clang {
        objects.iter().try_for_each(|object| checked::show_copies(object))?;
    }
    link::program(&objects, &library, &home.linker_script(), start, out)?;
    if kernel == Kernel::Checked {
        checked::describe_to_checker(out, &inputs)?;
    }
    inputs.extend([library, home.linker_script()]);
    Ok(inputs)
}

/// Returns the files that were read.
fn compile(
    compiler: &Compiler,
    home: &Home,
    path: &Path,
    cflags: &[String],
    object: &Path,
    mut log: &File,
) -> Result<Vec<PathBuf>> {
    let mut command = compiler.command()?;
    command.stderr(log.try_clone()?);
    command.args(io::stderr().is_terminal().then_some("-fdiagnostics-color=always"));
    // Our headers, in place of the host's.
    command.arg("-isystem").arg(home.headers());

    let rule = object.with_extension("d");
    command.arg("-MD").arg("-MF").arg(&rule);
    // So its own files go with ours, however it ends.
    command.env("TMPDIR", object.with_file_name(""));

    let mut input = tool::as_operand(path);
    let source = Source::read(path, cflags)?;
    let is_told = cflags.iter().any(|flag| flag.starts_with("-finput-charset="));
    if !is_told && let Some(copy) = source.copy_as_utf8(&object.with_extension("utf8"))? {
        for (file, read_as) in source.files() {
            match read_as {
                ReadAs::Guessed(name) => {
                    writeln!(log, "eos: {} is not UTF-8, so it is read as {name}", file.display())?
                }
                // gcc would show a line of the original.
                ReadAs::Utf16 if !compiler.is_clang => {
                    _ = command.arg("-fno-diagnostics-show-caret")
                }
                _ => {}
            }
        }
        // For a header that a macro names.
        command.arg("-iquote").arg(input.with_file_name("."));
        input = copy;
    }

    command.args(cflags).arg("-c").arg(input).arg("-o").arg(object);
    let cause =
        if source.is_cplusplus() { ": it looks like C++, and eOS takes only C" } else { "" };
    tool::run(&mut command, &format!("{} does not compile{cause}", path.display()))?;
    // The rule knows only the copies of files in other encodings.
    let originals = source.files().map(|(file, _)| file.to_owned());
    Ok(originals.chain(dependencies::read(&rule)).collect())
}
