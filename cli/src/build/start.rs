//! Where a C program starts. `capi/src/posix/program.rs` has the functions that are named here.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use object::{Object, ObjectSection};

use crate::explain::Names;

/// What runs a program's code outside its threads.
const NO_THREADS: [&str; 5] = [
    "eos_user_main",
    "eos_create_task",
    "eos_set_alarm",
    "eos_set_interrupt_handler",
    "eos_set_failure_hook",
];

/// The linker's flag that starts a program with these objects and names, if it needs one.
pub fn flag(
    objects: &[PathBuf],
    defined: &HashSet<String>,
    needed: &BTreeSet<String>,
) -> Result<Option<&'static str>> {
    let mut sections = Vec::new();
    for object in objects {
        let bytes = fs::read(object)?;
        let file = object::File::parse(&*bytes)?;
        sections.extend(file.sections().flat_map(|it| it.name().map(str::to_owned)));
    }
    let has =
        |names: [&str; 2]| sections.iter().any(|it| names.iter().any(|name| it.starts_with(name)));

    let rival = NO_THREADS.iter().find(|&&name| defined.contains(name) || needed.contains(name));
    if let Some(name) = rival.filter(|_| has([".tdata", ".tbss"])) {
        bail!(
            "only POSIX threads have _Thread_local variables, and with {name} other code would run"
        );
    }
    if defined.contains("eos_user_main") {
        return Ok(has([".init_array", ".fini_array"]).then_some("--wrap=eos_user_main"));
    }
    ensure!(defined.contains("main"), "the program does not define eos_user_main, or main");
    let is_void =
        objects.iter().flat_map(|it| Names::load(it)).any(|it| it.returns_nothing("main"));
    Ok(Some(match is_void {
        true => "--defsym=eos_user_main=_eos_start_void_main",
        false => "--defsym=eos_user_main=_eos_start_main",
    }))
}
