//! The arguments of a C program's `main`. They are written into its file, so they go with it to a PC.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use object::{Object, ObjectSection, ObjectSymbol};

// `capi/src/posix/program.rs` has this layout too: a count, the pointers, and the text.
const POINTERS: usize = 256;
const TEXT_AT: usize = 4 + 4 * POINTERS;
const TEXT_BYTES: usize = 4096;

/// Where the table lies in memory and in the file. Only a program with a `main` has one.
fn table(bytes: &[u8]) -> Option<(u32, usize)> {
    let file = object::File::parse(bytes).ok()?;
    let table = file.symbol_by_name("_eos_arguments")?;
    let section = file.section_by_index(table.section_index()?).ok()?;
    let offset = section.file_range()?.0 + table.address().checked_sub(section.address())?;
    Some((table.address() as u32, offset as usize))
}

/// Gives a program its name and `args`, or with `None` leaves a built one those that it has. Returns
/// whether it has a `main`.
pub fn give(elf: &Path, name: &[u8], args: Option<&str>) -> Result<bool> {
    let mut bytes = fs::read(elf)?;
    let Some((address, offset)) = table(&bytes) else {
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
