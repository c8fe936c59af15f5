//! The C compiler, which is gcc or clang, and the flags that each needs.

use std::collections::HashMap;
use std::process::Command;

use anyhow::{Context, Result};

use crate::tool::{self, Tool};

const COMPILER: Tool = Tool { variable: "CC", names: &["gcc", "cc", "clang"], packages: "gcc" };

const REQUIRED_FLAGS: &[&str] = &[
    "-m32",
    "-march=i486",
    "-std=gnu17",
    // Not `-ffreestanding`, with which a `main` that ends without `return` gives no status.
    "-fno-builtin",
    "-nostdinc",
    "-fno-pie",
    "-fno-stack-protector",
    "-fcf-protection=none",
    // Only the thread pointer is read through gs. See `point_gs_at_current`.
    "-mno-tls-direct-seg-refs",
    // A frame larger than a guard page must not step over it.
    "-fstack-clash-protection",
    // Reports find a call's line by its return address, and names in the debug information.
    "-fno-optimize-sibling-calls",
    "-g",
    "-fno-asynchronous-unwind-tables",
    "-xc",
];

/// gcc passes the source's bare name on to its next stage, unless it is given another.
const GCC_FLAGS: &[&str] = &["-dumpbase", "program"];

const CLANG_FLAGS: &[&str] = &[
    "--target=i386-linux-gnu",
    // A loop that spins and a null pointer stay in the program, where a report can name them.
    "-fno-finite-loops",
    "-fno-delete-null-pointer-checks",
    // As gcc does, it is to pass over flags for the linker, such as `-lm`.
    "-Qunused-arguments",
    // The library has wide atomics, and they are quick.
    "-Wno-atomic-alignment",
    // One version or another takes these habits of course programs for errors.
    "-Wno-unknown-warning-option",
    "-Wno-error=implicit-function-declaration",
    "-Wno-error=implicit-int",
    "-Wno-error=int-conversion",
    "-Wno-error=incompatible-pointer-types",
    "-Wno-error=incompatible-function-pointer-types",
    "-Wno-error=return-type",
    "-Wno-error=return-mismatch",
];

/// Instructions that a compiler uses unasked once they are on, and that QEMU's usual CPU lacks.
const NEWER_INSTRUCTIONS: [&str; 6] = ["POPCNT", "LZCNT", "BMI", "BMI2", "MOVBE", "TBM"];

/// The compiler that `CC` names, or else the usual one.
pub struct Compiler {
    pub is_clang: bool,
    flags: Vec<String>,
}

impl Compiler {
    /// Asks it what it is.
    pub fn find() -> Result<Self> {
        const BROKEN: &str = "the C compiler does not work";
        let macros = macros(&mut COMPILER.command()?).context(BROKEN)?;
        let is_clang = macros.contains_key("__clang__");
        let mut flags = [REQUIRED_FLAGS, if is_clang { CLANG_FLAGS } else { GCC_FLAGS }].concat();
        // From version 14 on, gcc takes the habits of course programs for errors.
        if !is_clang && macros.get("__GNUC__").and_then(|major| major.parse().ok()) >= Some(14u32) {
            flags.push("-fpermissive");
        }
        // The compiler's own headers, such as <stdint.h>, come after ours.
        let own = tool::ask(COMPILER.command()?.arg("-print-file-name=include")).context(BROKEN)?;
        flags.extend(["-idirafter", &own]);
        Ok(Self { is_clang, flags: flags.into_iter().map(String::from).collect() })
    }

    /// A command with the flags that a program cannot do without.
    pub fn command(&self) -> Result<Command> {
        let mut command = COMPILER.command()?;
        command.args(&self.flags);
        Ok(command)
    }

    /// Warns if `cflags` allow instructions that cannot run. A program may happen to get none.
    pub fn warn_of_instructions(&self, cflags: &[String]) -> Result<()> {
        let machine = Vec::from_iter(cflags.iter().filter(|flag| flag.starts_with("-m")));
        if machine.is_empty() {
            return Ok(());
        }
        // If it refuses the flags, it will say so when it compiles.
        let macros = macros(self.command()?.args(&machine)).unwrap_or_default();
        let is_on = |name: &&str| macros.contains_key(&format!("__{name}__"));
        if is_on(&"SSE") {
            eprintln!(
                "eos: warning: CFLAGS turn on SSE, whose registers eOS does not keep: the first \
                 such instruction ends the run as an invalid opcode. Add -mno-sse"
            );
        }
        let newer = Vec::from_iter(NEWER_INSTRUCTIONS.into_iter().filter(is_on)).join(", ");
        if !newer.is_empty() {
            eprintln!(
                "eos: warning: CFLAGS turn on a newer CPU's instructions ({newer}): under QEMU \
                 they are invalid opcodes or give wrong results. Use -march=i686 at most"
            );
        }
        Ok(())
    }
}

/// The macros that the compiler defines by itself.
fn macros(compiler: &mut Command) -> Option<HashMap<String, String>> {
    let text = tool::ask(compiler.args(["-dM", "-E", "-xc", "-"]))?;
    let pairs = text.lines().filter_map(|line| line.strip_prefix("#define ")?.split_once(' '));
    Some(pairs.map(|(name, value)| (name.into(), value.into())).collect())
}
