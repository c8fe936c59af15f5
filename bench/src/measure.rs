//! Running the benchmark's programs. Any failure is a panic that shows the program's output.

use std::collections::HashMap;
use std::process::Command;

use eos_tests::{STRICT, eos, run};
use object::{Object, ObjectSymbol, SymbolKind};

/// Figures by name.
pub type Figures = HashMap<String, u32>;

/// The sizes of crowd at which latency and the long jobs are measured.
pub const CROWDS: [u32; 3] = [25, 250, 2500];

/// Parts of the names of functions that belong to the console, the reports or the program.
const ASIDE: &[&str] = &[
    "console", "screen", "serial", "report", "::fault", "fmt", "panic", "unwind", "arrayvec",
    "user_",
];

/// Parts of the names of the kernel's functions that run only at boot.
const BOOT: &[&str] = &[
    "_eos_start",
    "multiboot",
    "options",
    "::init",
    "spin::once",
    "x86::segmentation",
    "::tables",
    "pit::start",
    "startup::start",
    "leave_boot",
];

/// Everything that is measured through the C API.
pub fn c() -> Figures {
    let mut figures = Figures::new();
    for program in ["workloads", "ticks", "sizes"] {
        figures.extend(run_program(&mut c_program("run", program, ""), 0));
    }
    for crowd in CROWDS {
        let crowd = format!("-DCROWD={crowd}");
        figures.extend(run_program(&mut c_program("run", "latency", &crowd), 7));
        figures.extend(run_program(&mut c_program("run", "jobs", &crowd), 0));
    }
    figures.extend(code_sizes());
    figures
}

/// The workloads, through the Rust API.
pub fn rust() -> Figures {
    run_program(eos().args(["run", "bench/guest"]), 0)
}

fn c_program(command: &str, name: &str, flags: &str) -> Command {
    let mut eos = eos();
    eos.args([command, &format!("bench/c/{name}.c"), &format!("--cflags=-O2 {STRICT} {flags}")]);
    eos
}

/// Reads the lines `bench NAME FIGURE ok`.
fn run_program(eos: &mut Command, shift: u32) -> Figures {
    let output = run(eos.args(["--ticks=0", &format!("--shift={shift}")]));
    let lines = output.succeeds().stdout.lines().filter_map(|line| line.strip_prefix("bench "));
    lines
        .map(|line| match line.split(' ').collect::<Vec<_>>()[..] {
            [name, figure, "ok"] => (name.to_owned(), figure.parse().expect("a number")),
            _ => panic!("a workload has gone wrong: {line}"),
        })
        .collect()
}

/// Adds up the functions of a small program. Any that is not known to be aside counts.
fn code_sizes() -> Figures {
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    run(c_program("build", "small", "").arg("--out").arg(file.path())).succeeds();
    let bytes = std::fs::read(file.path()).expect("the program");
    let program = object::File::parse(&*bytes).expect("an ELF file");

    let (mut all, mut boot) = (0, 0);
    for function in program.symbols().filter(|symbol| symbol.kind() == SymbolKind::Text) {
        let name = format!("{:#}", rustc_demangle::demangle(function.name().expect("a name")));
        let is_among = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        if !is_among(ASIDE) {
            all += function.size() as u32;
            boot += if is_among(BOOT) { function.size() as u32 } else { 0 };
        }
    }
    [("code-bytes".into(), all), ("code-bytes-after-boot".into(), all - boot)].into()
}
