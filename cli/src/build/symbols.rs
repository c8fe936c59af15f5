//! What a C program defines and needs, checked before linking, so that a mistake gets one clear line.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use object::read::archive::ArchiveFile;
use object::{Object, ObjectSymbol, SymbolKind};

use super::{lacking, start};

const VARIABLE_TWICE: &str = ". If each file is to have its own, make it `static`. If they share it, \
    declare it `extern` in all but one, or add -fcommon to CFLAGS and give it one initialiser at most";

/// Checks the `objects` that were compiled from `sources` against each other and the kernel.
/// Returns the linker's [flag for their start](start::flag).
pub fn check(
    sources: &[PathBuf],
    objects: &[PathBuf],
    library: &Path,
    cflags: &[String],
) -> Result<Option<&'static str>> {
    let (mut defined, mut owners) = (HashSet::new(), HashMap::<String, &Path>::new());
    let mut needed = BTreeSet::new();
    for (source, object) in sources.iter().zip(objects) {
        let bytes =
            fs::read(object).context("the C compiler wrote no object file; check CFLAGS")?;
        let file =
            object::File::parse(&*bytes).context("the C compiler wrote no object; check CFLAGS")?;
        for symbol in file.symbols().filter(|symbol| symbol.is_global()) {
            let (name, may_repeat) = (symbol.name()?, symbol.is_weak() || symbol.is_common());
            ensure!(name != "__gnu_lto_slim", "-flto cannot be used in CFLAGS");
            if symbol.is_undefined() {
                needed.extend((!may_repeat).then(|| name.to_owned()));
                continue;
            }
            defined.insert(name.to_owned());
            if !may_repeat && let Some(first) = owners.insert(name.to_owned(), source) {
                let (first, second) = (first.display(), source.display());
                let advice = if symbol.kind() == SymbolKind::Data { VARIABLE_TWICE } else { "" };
                bail!("{name} is defined in both {first} and {second}{advice}");
            }
        }
    }
    let is_mangled = defined.iter().any(|name| name.starts_with("_Z13eos_user_main"));
    ensure!(!is_mangled, "CFLAGS have the program compiled as C++, and eOS takes only C");
    let start = start::flag(objects, &defined, &needed)?;

    let offered = offered(library).with_context(|| format!("cannot read {}", library.display()))?;
    needed.retain(|name| !defined.contains(name) && !offered.contains(name));
    if let Some(complaint) = lacking::blame_flag(&needed, cflags) {
        bail!(complaint);
    }
    ensure!(needed.is_empty(), lacking::explain(needed.iter().map(String::as_str), &offered));
    Ok(start)
}

/// The names that a C program may take from the kernel's library.
fn offered(library: &Path) -> Result<HashSet<String>> {
    let bytes = fs::read(library)?;
    let archive = ArchiveFile::parse(&*bytes)?;
    // The linker defines this, which the assembler asks for along with any thread-local variable.
    let mut names = HashSet::from(["_GLOBAL_OFFSET_TABLE_".to_owned()]);
    for symbol in archive.symbols()?.context("it has no index")? {
        let symbol = symbol?;
        let name = str::from_utf8(symbol.name())?;
        // Rust's runtime has `sqrt` and the like, but they return their result in integer registers.
        // They would link, and give wrong answers.
        let is_runtime = archive.member(symbol.offset())?.name().starts_with(b"compiler_builtins");
        if !is_runtime || name.starts_with("__") || name.starts_with("mem") || name == "strlen" {
            names.insert(name.to_owned());
        }
    }
    Ok(names)
}
