//! From C sources to a program.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::compiler::Compiler;
use super::encoding::ReadAs;
use super::home::Home;
use super::image::Kernel;
use super::source::Source;
use super::{checked, dependencies, link, symbols};
use crate::tool;

/// Builds `sources` into the ELF file `out`. Everything else is written beside `out`.
/// Returns the files that were read.
pub fn build(
    home: &Home,
    sources: &[PathBuf],
    cflags: &str,
    kernel: Kernel,
    out: &Path,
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
        inputs.extend(compile(&compiler, home, source, &cflags, &object)?);
        objects.push(object);
    }

    let library = home.library(kernel, folder)?;
    let start = symbols::check(sources, &objects, &library, &users_flags)?;
    if kernel == Kernel::Checked && compiler.is_clang {
        objects.iter().try_for_each(|object| checked::show_copies(object))?;
    }
    link::program(&objects, &library, &home.linker_script(), start, out)?;
    if kernel == Kernel::Checked {
        checked::describe_to_checker(out)?;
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
) -> Result<Vec<PathBuf>> {
    let mut command = compiler.command()?;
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
                    eprintln!("eos: {} is not UTF-8, so it is read as {name}", file.display());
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
