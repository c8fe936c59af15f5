//! Turns the bare addresses that the kernel reports into the program's own names.
//!
//! The symbol table says which function or variable holds an address. The debug information, if
//! there is any, adds source lines and the parts of variables.

mod crates;
mod spelling;
mod spin;
mod syntax;
#[cfg(test)]
mod tests;
mod variables;

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs, iter};

use anyhow::{Context, Result};
use gimli::{AbbreviationsCacheStrategy, Dwarf, LittleEndian, SectionId, UnitOffset, UnitRef};
use object::read::elf::ElfFile32;
use object::{Object, ObjectSection, ObjectSymbol, SymbolKind};
use serde::{Serialize, Serializer};

use crate::encoding::read_lines;
use spelling::{source_name, with_offset};
pub use syntax::Test;
use variables::{DebugInfo, Reader};

/// The names in one program.
pub struct Names {
    /// The symbols that have a size, sorted by address.
    symbols: Vec<Symbol>,
    /// Where the code starts, and its bytes.
    code: (u32, Vec<u8>),
    lines: addr2line::Context<Reader>,
    debug_info: DebugInfo,
}

/// A place in the source code.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct SourceLine {
    /// The file, joined to the folder in which the compiler ran.
    #[serde(serialize_with = "as_text")]
    pub path: PathBuf,
    /// Counts from 1.
    pub line: u32,
}

fn as_text<S: Serializer>(path: &Path, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_str(&path.to_string_lossy())
}

impl SourceLine {
    fn is_in_our_header(&self) -> bool {
        self.path.parent().is_some_and(|folder| folder.ends_with("include/_eos"))
    }
}

impl fmt::Display for SourceLine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}", self.path.file_name().unwrap_or_default().display(), self.line)
    }
}

struct Symbol {
    name: String,
    kind: SymbolKind,
    start: u32,
    size: u32,
}

impl Names {
    /// Reads the names from an ELF32 file.
    pub fn load(elf: &Path) -> Result<Names> {
        let context = || format!("cannot read the names in {}", elf.display());
        let bytes = fs::read(elf).with_context(context)?;
        Names::parse(&bytes).with_context(context)
    }

    fn parse(bytes: &[u8]) -> Result<Names> {
        let elf = ElfFile32::<object::LittleEndian>::parse(bytes)?;

        let mut symbols = Vec::new();
        for symbol in elf.symbols() {
            let kind = symbol.kind();
            if symbol.is_undefined() || kind == SymbolKind::File {
                continue;
            }
            let name = String::from_utf8_lossy(symbol.name_bytes()?).into_owned();
            let (start, size) = (symbol.address() as u32, symbol.size() as u32);
            if size > 0 {
                symbols.push(Symbol { name, kind, start, size });
            }
        }
        symbols.sort_by_key(|symbol| symbol.start);

        let mut dwarf = Dwarf::load(|id: SectionId| {
            let section = elf.section_by_name(id.name());
            // A compressed section counts as missing, which leaves the symbol table.
            let data = section.and_then(|section| section.uncompressed_data().ok());
            anyhow::Ok(Reader::new(data.unwrap_or_default().into(), LittleEndian))
        })?;
        dwarf.populate_abbreviations_cache(AbbreviationsCacheStrategy::Duplicates);
        let dwarf = Arc::new(dwarf);

        let code = elf.section_by_name(".text").context("it has no code")?;
        Ok(Names {
            symbols,
            code: (code.address() as u32, code.data()?.to_vec()),
            lines: addr2line::Context::from_arc_dwarf(dwarf.clone())?,
            debug_info: DebugInfo::index(dwarf)?,
        })
    }

    /// Whether the debug information has a C function of this name, of the type `void`.
    pub fn returns_nothing(&self, function: &str) -> bool {
        self.debug_info.returns_nothing(function)
    }

    /// The function that holds this address, such as `sender_task`.
    pub fn function(&self, address: u32) -> Option<String> {
        let symbol = self.symbol_holding(address, SymbolKind::Text)?;
        Some(source_name(&symbol.name))
    }

    /// The line that this instruction comes from. For library code that is inlined into the
    /// program, that is the program's line which called it.
    pub fn source_line(&self, address: u32) -> Option<SourceLine> {
        let innermost = self.lines_of(address)?.into_iter().next()?.0;
        // A call that the compiler adds has no line of its own, and may inherit one of our headers'.
        let reach = if innermost.is_in_our_header() { 64 } else { 0 };
        (address.saturating_sub(reach)..=address)
            .rev()
            .find_map(|it| self.own_line(it))
            .or(Some(innermost))
    }

    /// The same, but only if the line is the program's.
    pub fn own_line(&self, address: u32) -> Option<SourceLine> {
        self.lines_of(address)?.into_iter().find_map(|(line, is_own)| is_own.then_some(line))
    }

    /// The lines that an instruction is inlined through, innermost first, and whether each is the
    /// program's.
    fn lines_of(&self, address: u32) -> Option<Vec<(SourceLine, bool)>> {
        // Functions that the linker dropped have no symbol, but keep their lines, at address 0.
        self.symbol_holding(address, SymbolKind::Text)?;
        let address = address.into();
        let unit = self.lines.find_dwarf_and_unit(address).skip_all_loads()?;
        let mut frames = self.lines.find_frames(address).skip_all_loads().ok()?;

        let mut lines = Vec::new();
        while let Ok(Some(frame)) = frames.next() {
            let Some((file, line)) = frame.location.and_then(|at| at.file.zip(at.line)) else {
                continue;
            };
            let path = exact_path(unit, file).unwrap_or_else(|| file.into());
            let function = frame.dw_die_offset;
            let home = function.and_then(|function| self.debug_info.crate_of(unit, function));
            let line = SourceLine { path, line };
            let is_own = !line.is_in_our_header() && !home.is_some_and(crates::is_library);
            lines.push((line, is_own));
        }
        Some(lines)
    }

    /// Whether this instruction is part of a loop that nothing can end, although its `source` line
    /// has a condition.
    pub fn spins_blindly(&self, address: u32, source: &str) -> bool {
        let offset = address.wrapping_sub(self.code.0) as usize;
        spin::is_blind(&self.code.1, offset) && !spin::is_meant_to_be_endless(source)
    }

    /// The expression for the kernel object at this address, such as `forks[2]` or `mq2.putsem`.
    ///
    /// Other static data gets the shortest expression that starts at the address, or else
    /// `name+offset`. An address outside every static variable has no name.
    pub fn object(&self, address: u32) -> Option<String> {
        self.expression(address, false)
    }

    /// The same, but other data gets the longest expression: its field or its element.
    pub fn part(&self, address: u32) -> Option<String> {
        self.expression(address, true)
    }

    fn expression(&self, address: u32, longest: bool) -> Option<String> {
        let symbol = self.symbol_holding(address, SymbolKind::Data)?;
        let offset = address - symbol.start;
        let expression = self.debug_info.expression(symbol.start, offset, longest);
        Some(expression.unwrap_or_else(|| with_offset(source_name(&symbol.name), offset)))
    }

    /// The name of a local, such as `i in main`. Each of the `frames` that it may belong to is two numbers: a return
    /// address into its function, and the local's offset from its base.
    pub fn local(&self, frames: &[i64], longest: bool) -> Option<String> {
        let named = frames.as_chunks().0.iter().find_map(|&[site, offset]| {
            let (name, _) =
                self.debug_info.local(self.definition(site as u32 - 1)?, offset, longest)?;
            Some(format!("{name} in {}", self.function(site as u32)?))
        });
        named.or_else(|| Some(format!("a local of {}", self.function(*frames.first()? as u32)?)))
    }

    /// How many bytes such a local has from there on.
    pub fn room_in_local(&self, site: u32, offset: i64) -> Option<u32> {
        Some(self.debug_info.local(self.definition(site - 1)?, offset, false)?.1)
    }

    /// The name of what lies at this offset into a thread's own variables.
    pub fn thread_local(&self, offset: u32, longest: bool) -> Option<String> {
        self.debug_info.thread_local(offset, longest)
    }

    /// The name of what lies at an offset into a block of a size, such as `part->sum`. The call that has allocated
    /// the block returns to `site`.
    pub fn in_block(&self, site: u32, offset_and_size: [u32; 2], longest: bool) -> Option<String> {
        let call = site.checked_sub(1)?;
        let SourceLine { path, line } = self.own_line(call)?;
        let lines = read_lines(&path);
        let pointer = syntax::assigned_pointer(lines.get(line as usize - 1)?)?;
        self.debug_info.in_block(self.definition(call)?, (pointer, line), offset_and_size, longest)
    }

    /// What the program tests before the wait for a condition at this address.
    pub fn test_before_wait(&self, address: u32) -> Option<Test> {
        let SourceLine { path, line } = self.own_line(address)?;
        let lines = read_lines(&path);
        Some(syntax::test_before_wait(&Vec::from_iter(
            lines.get(..line as usize)?.iter().map(String::as_str),
        )))
    }

    /// The entry of the function whose frame an instruction uses.
    fn definition(&self, address: u32) -> Option<(UnitRef<'_, Reader>, UnitOffset)> {
        let unit = self.lines.find_dwarf_and_unit(address.into()).skip_all_loads()?;
        let mut frames = self.lines.find_frames(address.into()).skip_all_loads().ok()?;
        Some((unit, iter::from_fn(|| frames.next().ok()?).last()?.dw_die_offset?))
    }

    /// The object or function at this address, or else the address itself.
    pub fn anything(&self, address: u32) -> String {
        let name = self.object(address).or_else(|| self.function(address));
        name.unwrap_or_else(|| format!("{address:#010x}"))
    }

    fn symbol_holding(&self, address: u32, kind: SymbolKind) -> Option<&Symbol> {
        let after = self.symbols.partition_point(|symbol| symbol.start <= address);
        let symbol = self.symbols[..after].last()?;
        (symbol.kind == kind && address - symbol.start < symbol.size).then_some(symbol)
    }
}

/// Finds a path again in the unit's table of files, as `addr2line` garbles what is not UTF-8.
fn exact_path(unit: UnitRef<Reader>, lossy_path: &str) -> Option<PathBuf> {
    let header = unit.line_program.as_ref()?.header();
    let mut paths = header.file_names().iter().map(|file| {
        // Folder 0 is the one in which the compiler ran.
        let folder = file.directory(header).filter(|_| file.directory_index() != 0);
        let folder = folder.and_then(|folder| unit.attr_string(folder).ok());
        let name = unit.attr_string(file.path_name()).ok();
        let parts = [&unit.comp_dir, &folder, &name].into_iter().flatten();
        PathBuf::from_iter(parts.map(|part| OsStr::from_bytes(part)))
    });
    paths.find(|path| path.to_string_lossy() == lossy_path)
}
