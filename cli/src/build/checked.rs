//! Checked builds: the compiler shows the checker each access, and we tell it the program's variables.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use object::{Object, ObjectSection, ObjectSymbol, SymbolKind};

use super::elf::Table;
use super::link;

const FLAGS: &[&str] = &[
    "-D_EOS_CHECKED",
    // A function's locals are to lie in a frame of its own, between its two stack registers.
    "-fno-omit-frame-pointer",
    "-fno-inline",
];

const GCC_FLAGS: &[&str] = &[
    "-fsanitize=thread,bounds",
    "--param=tsan-distinguish-volatile=1",
    "-Wno-tsan",
    "-fstack-reuse=none",
    // These would move accesses out of their loops, or add some that the source does not make.
    "-fno-tree-loop-im",
    "-fno-hoist-adjacent-loads",
];

#[rustfmt::skip]
const CLANG_FLAGS: &[&str] = &[
    // Past the driver, which refuses it for a target that has no library for it.
    "-Xclang", "-fsanitize=thread",
    "-fsanitize=array-bounds",
    "-mllvm", "-tsan-distinguish-volatile",
    // Otherwise `count++` shows only its write.
    "-mllvm", "-tsan-instrument-read-before-write",
    // It would move accesses out of their loops.
    "-mllvm", "-disable-licm-promotion",
];

/// The compiler's flags. They are to follow the user's, and so win over them.
pub fn flags(is_clang: bool) -> impl Iterator<Item = String> {
    FLAGS.iter().chain(if is_clang { CLANG_FLAGS } else { GCC_FLAGS }).map(|&flag| flag.into())
}

/// Before version 15, clang copies and clears structures with the plain functions, which the checker
/// does not see. This turns those calls to the checked ones.
pub fn show_copies(object: &Path) -> Result<()> {
    link::wrap(object, &["memcpy", "memmove", "memset"])
}

/// Whether a source seems to have atomic instructions in assembly.
fn has_atomic_assembly(source: &Path) -> bool {
    let bytes = if source.is_file() { fs::read(source).unwrap_or_default() } else { Vec::new() };
    let text = String::from_utf8_lossy(&bytes);
    let statements = text.split("asm").skip(1).filter_map(|rest| rest.split(");").next());
    let words = ["xchg", "xadd", "\"lock", "fence"];
    statements.into_iter().any(|it| it.contains('"') && words.iter().any(|word| it.contains(word)))
}

/// Whether the table of this program says that it has atomic instructions in assembly.
pub fn has_unseen_atomics(elf: &Path) -> Result<bool> {
    let bytes = fs::read(elf)?;
    let table = Table::find(&object::File::parse(&*bytes)?, "_eos_program");
    Ok(table.is_some_and(|table| bytes[table.offset + 12] != 0))
}

/// The functions of the C library that use the program's memory with no word to the checker.
const UNSEEN: &str = "atof atol atoll bcopy bzero erand48 getdelim getline index jrand48 memccpy memchr nrand48 rindex stpcpy \
    stpncpy strcasecmp strcoll strcspn strerror_r strncasecmp strndup strnlen strpbrk strsep strspn strtod strtof strtok strtok_r \
    strtol strtoll strtoul strtoull strxfrm";

/// Words for the memory whose accesses the checker does not all see, in the program whose objects lie beside `elf`.
pub fn unseen_memory(elf: &Path) -> Vec<String> {
    let objects = Vec::from_iter(
        (0..).map_while(|index| fs::read(elf.with_file_name(format!("{index}.o"))).ok()),
    );
    let files = Vec::from_iter(objects.iter().flat_map(|bytes| object::File::parse(&**bytes)));
    let needed = files.iter().flat_map(|file| file.symbols()).filter(|it| it.is_undefined());
    let needed = Vec::from_iter(
        needed.flat_map(|it| it.name()).map(|name| name.trim_start_matches("_eos_math_")),
    );
    let calls =
        Vec::from_iter(UNSEEN.split_whitespace().filter(|name| needed.contains(name))).join(" or ");
    // It takes a field or an element for the thread's own, unless that very address is passed on.
    let comments = files.iter().flat_map(|file| file.section_by_name(".comment")?.data().ok());
    let is_clang = comments.into_iter().any(|it| String::from_utf8_lossy(it).contains("clang"));
    let given = (!calls.is_empty()).then(|| format!("what is given to {calls}"));
    given
        .into_iter()
        .chain(is_clang.then(|| "a part of a local, which clang hides".into()))
        .collect()
}

/// Fills in the table that `check/src/program.rs` describes, for a program that is made of `sources`.
pub fn describe_to_checker(elf: &Path, sources: &[PathBuf]) -> Result<()> {
    let mut bytes = fs::read(elf)?;
    let file = object::File::parse(&*bytes)?;
    let symbol = |name| file.symbol_by_name(name).filter(|symbol| symbol.is_definition());
    let table = Table::find(&file, "_eos_program").context("the kernel has no checker")?;

    let has_main = symbol("_eos_arguments").is_some();
    let traits = [has_main, sources.iter().any(|it| has_atomic_assembly(it))].map(u64::from);
    let main = symbol(if has_main { "main" } else { "eos_user_main" });
    let kernel_data = symbol("_eos_kernel_data_start").map_or(0, |symbol| symbol.address());
    let is_own = |address| {
        (symbol("_eos_data_start").map_or(0, |it| it.address())..kernel_data).contains(&address)
    };
    let variables = file.symbols().filter(|it| it.kind() == SymbolKind::Data && it.size() > 0);
    let mut variables = Vec::from_iter(variables.map(|it| [it.address(), it.size()]));
    variables.retain(|&[address, _]| is_own(address));
    variables.sort_by_key(|&[_, size]| !size);
    variables.truncate(table.size / 8 - 2);
    variables.sort_by_key(|&[address, _]| !address);

    let main = main.map_or([0, 1], |main| [main.address(), main.size()]);
    let words = [main, traits].into_iter().chain(variables).flatten();
    let filling = Vec::from_iter(words.flat_map(|word| (word as u32).to_le_bytes()));
    bytes[table.offset..][..filling.len()].copy_from_slice(&filling);
    Ok(fs::write(elf, bytes)?)
}
