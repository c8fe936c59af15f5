//! Compiles the library's one file of C, and checks the header against the Rust structures.

use std::error::Error;
use std::process::{Command, Stdio};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let out = env::var("OUT_DIR")?;
    check_layout(&out)?;
    compile_helpers(&out)
}

/// The C compiler turns `layout.c` into lines of Rust that assert what it sees, and the crate
/// includes them.
fn check_layout(out: &str) -> Result<()> {
    let assembly = run(compiler("layout.c").args(["-S", "-o", "-"]))?;
    let checks: Vec<&str> =
        assembly.lines().filter_map(|line| line.trim_start().strip_prefix("#rust ")).collect();
    if checks.is_empty() {
        return Err("layout.c gives nothing to check".into());
    }
    println!("cargo::rerun-if-changed=include");
    Ok(fs::write(format!("{out}/layout.rs"), checks.join("\n"))?)
}

/// Not with the crate `cc`, which would apply the `CFLAGS` that are meant for the user's program.
fn compile_helpers(out: &str) -> Result<()> {
    let object = format!("{out}/helpers.o");
    let flags =
        ["-Os", "-g", "-ffunction-sections", "-fno-stack-protector", "-fcf-protection=none"];
    run(compiler("src/libc/helpers.c").args(flags).args(["-c", "-o", &object]))?;
    run(Command::new("ar").args(["crs", &format!("{out}/libhelpers.a"), &object]))?;
    println!("cargo::rustc-link-search={out}");
    println!("cargo::rustc-link-lib=static=helpers");
    Ok(())
}

fn compiler(source: &str) -> Command {
    println!("cargo::rerun-if-changed={source}");
    let mut compiler = Command::new(env::var("CC").unwrap_or("gcc".into()));
    compiler.args(["-m32", "-march=i486", "-ffreestanding", "-fno-pie", "-Iinclude"]);
    compiler.args(["-Wall", "-Wextra", "-Werror", source]);
    compiler
}

/// Returns the command's output.
fn run(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.map_err(|error| format!("cannot run {command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?} has failed").into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
