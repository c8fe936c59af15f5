//! Gathers the documentation's examples for `src/documentation.rs`.

use std::path::Path;
use std::{env, fs};

#[expect(dead_code, reason = "the rest is for the test")]
#[path = "../src/examples.rs"]
mod examples;

use examples::Example;

fn main() {
    println!("cargo::rerun-if-changed=../../api/src");
    let mut list = String::new();
    for Example { place, code, .. } in examples::find(Path::new("../../api/src")) {
        list += &match code.contains(Example::MAIN) {
            true => format!("// {place}\n|| {{\n{}}},\n", code.replace(Example::MAIN, "main();")),
            false => format!("// {place}\n|| as_task(|| {{\n{code}}}),\n"),
        };
    }
    let out = Path::new(&env::var_os("OUT_DIR").unwrap()).join("examples.rs");
    fs::write(out, format!("[{list}]")).unwrap();
}
