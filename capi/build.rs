//! Fails the build if the header and the Rust structures disagree.
//!
//! The C compiler turns `layout.c` into lines of Rust that assert what it sees, and the crate
//! includes them.

use std::error::Error;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let compiler = env::var("CC").unwrap_or("gcc".into());
    let output = Command::new(&compiler)
        .args(["-m32", "-ffreestanding", "-fno-pie", "-Wall", "-Wextra", "-Werror", "-Iinclude"])
        .args(["-S", "-o", "-", "layout.c"])
        .stderr(Stdio::inherit())
        .output()
        .map_err(|error| format!("cannot run the C compiler {compiler}: {error}"))?;

    let assembly = String::from_utf8(output.stdout)?;
    let checks: Vec<&str> =
        assembly.lines().filter_map(|line| line.strip_prefix("#rust ")).collect();
    if !output.status.success() || checks.is_empty() {
        return Err("layout.c does not compile against the header".into());
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("layout.rs"), checks.join("\n"))?;
    println!("cargo::rerun-if-changed=layout.c");
    println!("cargo::rerun-if-changed=include/core/eos.h");
    Ok(())
}
