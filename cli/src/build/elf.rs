//! Programs that are built already: knowing one, and finding a table in its file.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};
use object::elf::ELFMAG;
use object::{Architecture, Object, ObjectSection, ObjectSegment, ObjectSymbol};

/// The calls through which a device can have a say. Only those that a program makes are linked.
const DEVICE_CALLS: [&str; 5] =
    ["eos_in8", "eos_in16", "eos_in32", "eos_map_device", "eos_set_interrupt_handler"];

/// Whether the file is an ELF file of any kind.
pub fn is_elf(path: &Path) -> bool {
    let mut magic = [0; ELFMAG.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
        && magic == ELFMAG
}

/// What a machine has to know of the program that it runs.
#[derive(Default)]
pub struct Layout {
    /// The address at which it ends in memory.
    pub end: u64,
    /// Where the kernel counts the ticks, if the file has its symbols.
    pub tick_count: Option<u32>,
    /// Whether it may read input.
    pub reads_input: bool,
    /// Whether its C may use a device, or handle an interrupt.
    pub uses_devices: bool,
}

impl Layout {
    /// Fails for a file that is no program for eOS.
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display();
        let bytes = fs::read(path).with_context(|| format!("cannot read {name}"))?;
        let foreign = || format!("{name} is an ELF file, but no program for eOS");
        // A loader looks for this in the first 8 KiB.
        let is_multiboot = bytes.chunks(4).take(2048).any(|it| it == 0x1BAD_B002u32.to_le_bytes());
        let file = object::File::parse(&*bytes).ok();
        let file = file.filter(|file| is_multiboot && file.architecture() == Architecture::I386);
        let file = file.with_context(foreign)?;
        let address = |name| file.symbol_by_name(name).map(|symbol| symbol.address() as u32);
        Ok(Self {
            end: file.segments().map(|it| it.address() + it.size()).max().with_context(foreign)?,
            tick_count: address("_eos_system_timer"),
            reads_input: file.symbol_table().is_none() || address("_eos_input").is_some(),
            uses_devices: DEVICE_CALLS.into_iter().any(|name| address(name).is_some()),
        })
    }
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
