//! Compiling C programs, and linking them with the kernel.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use encoding_rs::{EUC_KR, Encoding, UTF_8};

use super::home::Home;
use super::image::Kernel;
use super::symbols;
use crate::tool::{self, Tool};

const COMPILER: Tool = Tool { variable: "CC", names: &["gcc", "cc"], packages: "gcc" };
const LINKER: Tool = Tool { variable: "LD", names: &["ld.lld", "ld"], packages: "lld" };

const REQUIRED_FLAGS: [&str; 13] = [
    "-m32",
    "-march=i486",
    "-std=gnu17",
    "-ffreestanding",
    "-nostdinc",
    "-fno-pie",
    "-fno-stack-protector",
    "-fcf-protection=none",
    // A frame larger than a guard page must not step over it.
    "-fstack-clash-protection",
    // Reports find a call's line by its return address, and names in the debug information.
    "-fno-optimize-sibling-calls",
    "-g",
    "-fno-asynchronous-unwind-tables",
    "-xc",
];

/// Builds `sources` into the ELF file `out`. Everything else is written beside `out`.
pub fn build(
    home: &Home,
    sources: &[PathBuf],
    cflags: &str,
    kernel: Kernel,
    out: &Path,
) -> Result<()> {
    let folder = out.parent().context("the image has no folder")?;
    let cflags = shlex::split(cflags).context("CFLAGS has an unclosed quote")?;
    let mut objects = Vec::new();
    for (index, source) in sources.iter().enumerate() {
        let object = folder.join(format!("{index}.o"));
        compile(home, source, &cflags, &object)?;
        objects.push(object);
    }

    let library = home.library(kernel, folder)?;
    symbols::check(sources, &objects, &library)?;
    let mut linker = LINKER.command()?;
    // A program may define a name of the C library for itself. The first definition wins.
    linker.args([
        "-m",
        "elf_i386",
        "--gc-sections",
        "--allow-multiple-definition",
        "-z",
        "noexecstack",
    ]);
    linker.arg("-T").arg(home.linker_script()).arg("-o").arg(out).args(&objects).arg(library);
    tool::run(&mut linker, "the program does not link")
}

fn compile(home: &Home, source: &Path, cflags: &[String], object: &Path) -> Result<()> {
    let name = source.display();
    let ask = |question: &str| -> Result<String> {
        tool::ask(COMPILER.command()?.arg(question)).context("the C compiler does not work")
    };
    let mut compiler = COMPILER.command()?;
    compiler.args(REQUIRED_FLAGS);
    // The compiler's own headers, such as <stdint.h>, and then ours in place of the host's.
    compiler.arg("-isystem").arg(ask("-print-file-name=include")?);
    compiler.arg("-isystem").arg(home.headers());
    // From version 14 on, gcc takes the habits of course programs for errors.
    if ask("-dumpversion")?.split('.').next().and_then(|major| major.parse().ok()) >= Some(14u32) {
        compiler.arg("-fpermissive");
    }

    let text = fs::read(source).with_context(|| format!("cannot read {name}"))?;
    if text.contains(&0) {
        bail!("{name} is not C source in UTF-8 or CP949; if it is UTF-16, save it as UTF-8");
    }
    if encoding(&text) == EUC_KR {
        eprintln!("eos: {name} is not UTF-8, so it is read as CP949");
        compiler.arg("-finput-charset=CP949");
    }

    // A name that begins with `-` or `@` would be taken for something else.
    let plain = !source.as_os_str().as_encoded_bytes().first().is_some_and(|it| b"-@".contains(it));
    compiler.args(cflags).arg("-c").arg(Path::new(if plain { "" } else { "." }).join(source));
    // gcc passes the source's bare name on to its next stage, unless it is given this one.
    compiler.args(["-dumpbase", "program"]);
    tool::run(compiler.arg("-o").arg(object), &format!("{name} does not compile"))
}

/// How a source file is encoded: as CP949 if it is that and not UTF-8.
pub fn encoding(text: &[u8]) -> &'static Encoding {
    // The web's EUC-KR is CP949.
    let is_cp949 = || EUC_KR.decode_without_bom_handling_and_without_replacement(text).is_some();
    if str::from_utf8(text).is_err() && is_cp949() { EUC_KR } else { UTF_8 }
}
