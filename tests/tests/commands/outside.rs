//! Using eOS outside the checkout: the archive and an installation.

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use eos_tests::{run, top};

use crate::examples::check_demo;
use crate::scratch::{HELLO, Scratch, make};

#[test]
fn the_archive_needs_only_a_compiler_a_linker_and_qemu() {
    let output = run(&mut make(&["dist"]));
    let archive = top().join(output.succeeds().stdout.trim().strip_prefix("eos: wrote ").unwrap());
    let name = archive.file_name().unwrap().to_str().unwrap().trim_end_matches(".tar.gz");
    assert!(name.starts_with(concat!("eos-", env!("CARGO_PKG_VERSION"), "-")), "{name}");

    let (scratch, tools) = (Scratch::new(), Scratch::new());
    run(Command::new("tar").arg("-xf").arg(&archive).current_dir(scratch.path())).succeeds();
    assert_eq!(scratch.names(), [name]);
    let path = tools.path().join("toolchain");
    fs::create_dir(&path).unwrap();
    for tool in ["gcc", "as", "ld", "qemu-system-i386"].map(find) {
        if tool.starts_with(top()) {
            // The set-up has unpacked it in the checkout, which is about to be hidden.
            run(Command::new("cp").arg("-a").arg(top().join("target/unpacked")).arg(tools.path()))
                .succeeds();
            run(Command::new("cp").arg(&tool).arg(&path)).succeeds();
        } else {
            symlink(&tool, path.join(tool.file_name().unwrap())).unwrap();
        }
    }
    scratch.write("work.c", HELLO);
    let eos = |arguments: &str| {
        let mut eos = without_the_checkout(&scratch.path().join(name).join("bin/eos"), &path);
        run(eos.args(arguments.split(' ')).current_dir(scratch.path()))
    };
    check_demo(&eos("run").succeeds().stdout, "demo_c.c");
    eos("run work.c").succeeds().prints(&["hello\n"]);
    eos("trace").succeeds().prints(&["eos: trace of ticks 0 to 40"]);
    eos("explore philosophers")
        .exits_with(1)
        .prints(&["deadlock", "bin/eos run philosophers --seed="]);
    eos("--help").succeeds().prints(&["Usage: eos", "run", "trace"]);
}

fn find(tool: &str) -> PathBuf {
    let path = env::var_os("PATH").unwrap();
    env::split_paths(&path).map(|folder| folder.join(tool)).find(|it| it.is_file()).unwrap()
}

/// Runs `program` with `tools` for its whole PATH. Where the system allows a private mount, an empty
/// folder hides the checkout too.
fn without_the_checkout(program: &Path, tools: &Path) -> Command {
    let hidden = || {
        let mut unshare = Command::new("unshare");
        let script = r#"mount -t tmpfs none "$0" && exec "$@""#;
        unshare.args(["--map-root-user", "--mount", "sh", "-c", script]).arg(top()).arg("env");
        unshare
    };
    let can_hide = hidden().output().is_ok_and(|output| output.status.success());
    let mut command = if can_hide { hidden() } else { Command::new("env") };
    command.arg("-i").arg(format!("PATH={}", tools.display())).arg(program);
    command
}

#[test]
fn make_install_gives_a_working_program() {
    let scratch = Scratch::new();
    let prefix = scratch.path().join("my tools");
    let outdated = scratch.write("my tools/lib/eos/kernel/api/src/outdated.rs", "");
    run(&mut make(&["install", &format!("PREFIX={}", prefix.display())])).succeeds();
    assert!(!outdated.exists());
    check_demo(&run(Command::new(prefix.join("bin/eos")).arg("run")).succeeds().stdout, "demo_c.c");
}
