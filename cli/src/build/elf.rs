//! Programs that are built already: knowing one, and finding a table in its file.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};
use object::elf::ELFMAG;
use object::{Architecture, Object, ObjectSection, ObjectSegment, ObjectSymbol};

/// Whether the file is an ELF file of any kind.
pub fn is_elf(path: &Path) -> bool {
    let mut magic = [0; ELFMAG.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
        && magic == ELFMAG
}

/// The address at which a program ends in memory. Fails for a file that is no program for eOS.
pub fn end(path: &Path) -> Result<u64> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    // A loader looks for this in the first 8 KiB.
    let is_multiboot = bytes.chunks(4).take(2048).any(|word| word == 0x1BAD_B002u32.to_le_bytes());
    let file = object::File::parse(&*bytes).ok();
    file.filter(|file| is_multiboot && file.architecture() == Architecture::I386)
        .and_then(|file| file.segments().map(|segment| segment.address() + segment.size()).max())
        .with_context(|| format!("{} is an ELF file, but no program for eOS", path.display()))
}

/// A variable of the kernel's that is filled in after linking.
pub struct Table {
    /// Where it lies in memory.
    pub address: u32,
    /// Where it lies in the file.
    pub offset: usize,
    /// Its size in bytes.
    pub size: usize,
}

impl Table {
    /// The one with this symbol, if the program has it.
    pub fn find(file: &object::File, name: &str) -> Option<Self> {
        let symbol = file.symbol_by_name(name)?;
        let section = file.section_by_index(symbol.section_index()?).ok()?;
        let offset = section.file_range()?.0 + symbol.address().checked_sub(section.address())?;
        Some(Self {
            address: symbol.address() as u32,
            offset: offset as usize,
            size: symbol.size() as usize,
        })
    }
}
