//! The arguments of a C program's `main`. They are written into its file, so they go with it to a PC.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::elf::Table;

// `capi/src/posix/program.rs` has this layout too: a count, the pointers, and the text.
const POINTERS: usize = 256;
const TEXT_AT: usize = 4 + 4 * POINTERS;
const TEXT_BYTES: usize = 4096;

/// Gives a program its name and `args`, or with `None` leaves a built one those that it has. Returns
/// whether it has a `main`.
pub fn give(elf: &Path, name: &[u8], args: Option<&str>) -> Result<bool> {
    let mut bytes = fs::read(elf)?;
    let table = object::File::parse(&*bytes).ok().and_then(|it| Table::find(&it, "_eos_arguments"));
    let Some(Table { address, offset, .. }) = table else {
        ensure!(args.is_none(), "ARGS are for a C program that has a main");
        return Ok(false);
    };
    let table =
        bytes.get_mut(offset..offset + TEXT_AT + TEXT_BYTES).context("the file is cut short")?;
    if args.is_none() && table[..4] != [0; 4] {
        return Ok(true);
    }

    let words = shlex::split(args.unwrap_or_default()).context("ARGS has an unclosed quote")?;
    let (mut head, mut text) = (vec![words.len() as u32 + 1], Vec::new());
    for word in [name].into_iter().chain(words.iter().map(String::as_bytes)) {
        head.push(address + (TEXT_AT + text.len()) as u32);
        text.extend(word.iter().chain(&[0]));
    }
    let most = POINTERS - 2;
    ensure!(
        words.len() <= most && text.len() <= TEXT_BYTES,
        "ARGS are too long: there is room for {most} words, and {TEXT_BYTES} bytes in all"
    );
    head.resize(1 + POINTERS, 0);
    text.resize(TEXT_BYTES, 0);
    table.copy_from_slice(&Vec::from_iter(head.into_iter().flat_map(u32::to_le_bytes).chain(text)));
    fs::write(elf, bytes)?;
    Ok(true)
}

/// Whether a built program begins at `main`.
pub fn has_main(elf: &Path) -> bool {
    let bytes = fs::read(elf).unwrap_or_default();
    object::File::parse(&*bytes).is_ok_and(|file| Table::find(&file, "_eos_arguments").is_some())
}
