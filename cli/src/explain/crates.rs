//! Which Rust crates are not the program's own.

const STANDARD: [&str; 4] = ["core", "alloc", "std", "compiler_builtins"];

/// Each by name, since a program's name may well begin with `eos_` too.
const KERNEL: [&str; 10] = [
    "eos",
    "eos_boot",
    "eos_capi",
    "eos_check",
    "eos_core",
    // Of built files from earlier releases.
    "eos_ground",
    "eos_hal",
    "eos_printf",
    "eos_system",
    "eos_words",
];

/// Whether the crate is a part of eOS.
pub fn is_kernel(name: &str) -> bool {
    KERNEL.contains(&name)
}

/// Whether the crate comes with eOS or with Rust.
pub fn is_library(name: &str) -> bool {
    is_kernel(name) || STANDARD.contains(&name)
}
