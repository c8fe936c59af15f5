//! The size of the kernel's code.

use crate::image::{Function, Image};
use crate::program::Program;

/// Parts of the names of functions that belong to the console, the reports or the program.
const ASIDE: &[&str] = &[
    "console", "screen", "serial", "report", "::fault", "fmt", "panic", "unwind", "arrayvec",
    "_fail", "user_",
];

/// Parts of the names of the kernel's functions that run only at boot.
const BOOT: &[&str] = &[
    "_eos_start",
    "multiboot",
    "options",
    "memory_map",
    "fill_entries",
    "pit::runs",
    "::init",
    "x86::segmentation",
    "::tables",
    "pit::start",
    "startup::start",
    "leave_boot",
];

/// The functions of a small program that count, the largest first: any not known to be aside.
pub fn functions(with_boot: bool) -> Vec<Function> {
    let mut functions = Image::of(&Program::c("small")).functions;
    functions.retain(|function| {
        let is_among = |parts: &[&str]| parts.iter().any(|part| function.name.contains(part));
        !is_among(ASIDE) && (with_boot || !is_among(BOOT))
    });
    functions.sort_by_key(|function| std::cmp::Reverse(function.bytes));
    functions
}
