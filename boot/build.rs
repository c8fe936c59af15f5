//! Puts the linker script where the target's `--script=eos.ld` finds it, in any application.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let out_dir = env::var("OUT_DIR").map_err(io::Error::other)?;
    fs::write(Path::new(&out_dir).join("eos.ld"), include_str!("../linker.ld"))?;
    println!("cargo::rustc-link-search={out_dir}");
    println!("cargo::rerun-if-changed=../linker.ld");
    Ok(())
}
