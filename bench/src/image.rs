//! What a program's ELF file says about its instructions.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::process::Command;
use std::rc::Rc;

use eos_tests::{run, top};
use gimli::{Dwarf, EndianRcSlice, LittleEndian};
use object::{Object, ObjectSection, ObjectSymbol, SymbolKind};
use tempfile::NamedTempFile;

use crate::program::Program;

/// The folders of the applications that are measured.
const APPLICATIONS: [&str; 2] = ["bench/", "user/"];

/// A built program.
pub struct Image {
    file: NamedTempFile,
    /// The addresses of all its code.
    pub code: Range<u32>,
    /// In the order of their addresses.
    pub functions: Vec<Function>,
    lines: addr2line::Context<EndianRcSlice<LittleEndian>>,
    assembly: OnceCell<HashMap<u32, String>>,
}

pub struct Function {
    pub name: String,
    pub start: u32,
    pub bytes: u32,
}

impl Image {
    pub fn of(program: &Program) -> Self {
        let file = program.build();
        let bytes = std::fs::read(file.path()).expect("the program");
        let elf = object::File::parse(&*bytes).expect("an ELF file");
        let text = elf.section_by_name(".text").expect("code");
        let code = text.address() as u32..(text.address() + text.size()) as u32;

        let symbols = elf.symbols().filter(|symbol| symbol.kind() == SymbolKind::Text);
        let mut functions = Vec::from_iter(symbols.map(|symbol| Function {
            name: format!("{:#}", rustc_demangle::demangle(symbol.name().expect("a name"))),
            start: symbol.address() as u32,
            bytes: symbol.size() as u32,
        }));
        functions.sort_by_key(|function| function.start);

        let dwarf = Dwarf::load(|id| {
            let data = elf.section_by_name(id.name()).map_or(Ok(&[][..]), |it| it.data());
            data.map(|data| EndianRcSlice::new(Rc::from(data), LittleEndian))
        });
        let lines = addr2line::Context::from_dwarf(dwarf.expect("sections")).expect("DWARF");
        Self { file, code, functions, lines, assembly: OnceCell::new() }
    }

    /// The name of the function that holds an address.
    pub fn function(&self, address: u32) -> &str {
        let after = self.functions.partition_point(|function| function.start <= address);
        self.functions[..after].last().map_or("?", |function| &function.name)
    }

    /// The lines of the checkout that an instruction comes from, as `path:line`: its own, and then
    /// those into which that was inlined.
    pub fn lines(&self, address: u32) -> Vec<String> {
        let mut frames = self.lines.find_frames(address.into()).skip_all_loads().expect("DWARF");
        let frames = std::iter::from_fn(|| frames.next().expect("DWARF"));
        let places = frames.filter_map(|frame| {
            let place = frame.location?;
            let path = Path::new(place.file?).strip_prefix(top()).ok()?;
            let is_ours = !path.starts_with("target");
            is_ours.then(|| format!("{}:{}", path.display(), place.line.unwrap_or(0)))
        });
        places.collect()
    }

    /// Whether an instruction is the application's own. The kernel's may be inlined among them.
    pub fn is_application(&self, address: u32) -> bool {
        let is_theirs = |line: &String| APPLICATIONS.iter().any(|folder| line.starts_with(folder));
        self.lines(address).first().is_some_and(is_theirs)
    }

    /// An instruction in assembly.
    pub fn instruction(&self, address: u32) -> &str {
        let assembly = self.assembly.get_or_init(|| disassemble(self.file.path()));
        assembly.get(&address).map_or("?", String::as_str)
    }

    /// One numbered line for each of these instructions, under the names of their functions.
    pub fn listing(&self, addresses: &[u32]) -> String {
        let (mut listing, mut function) = (String::new(), "");
        for (number, &address) in (1..).zip(addresses) {
            if std::mem::replace(&mut function, self.function(address)) != function {
                listing += &format!("{function}:\n");
            }
            let lines = self.lines(address);
            let lines = Vec::from_iter(lines.iter().flat_map(|line| line.rsplit('/').next()));
            let instruction = self.instruction(address);
            listing +=
                &format!("{number:6}  {address:x}  {instruction:44}  {}\n", lines.join(" < "));
        }
        listing
    }
}

fn disassemble(file: &Path) -> HashMap<u32, String> {
    let flags = ["--disassemble", "--no-show-raw-insn", "-Mintel"];
    let output = run(Command::new("objdump").args(flags).arg(file));
    let instructions = output.succeeds().stdout.lines().filter_map(|line| {
        let (address, instruction) = line.trim().split_once(":\t")?;
        let instruction = instruction.split(" <").next()?.trim_end().replace("DWORD PTR ", "");
        Some((u32::from_str_radix(address, 16).ok()?, instruction))
    });
    instructions.collect()
}
