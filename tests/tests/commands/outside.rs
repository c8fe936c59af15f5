//! Using eOS outside the checkout: the archive, an installation, and a new Rust application.

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use eos_tests::{eos, run, top};

use crate::examples::check_demo;
use crate::scratch::{HELLO, Scratch, make, shell};

#[test]
fn the_archive_needs_only_a_compiler_a_linker_and_qemu() {
    let output = run(&mut make(&["dist"]));
    let archive = top().join(output.succeeds().stdout.trim().strip_prefix("eos: wrote ").unwrap());
    let name = archive.file_name().unwrap().to_str().unwrap().trim_end_matches(".tar.gz");
    assert!(name.starts_with(concat!("eos-", env!("CARGO_PKG_VERSION"), "-")), "{name}");

    let (scratch, tools) = (Scratch::new(), Scratch::new());
    run(Command::new("tar").arg("-xf").arg(&archive).current_dir(scratch.path())).succeeds();
    assert_eq!(scratch.names(), [name]);
    for tool in ["gcc", "as", "ld", "qemu-system-i386"] {
        symlink(find(tool), tools.path().join(tool)).unwrap();
    }
    scratch.write("work.c", HELLO);
    let eos = |arguments: &str| {
        let mut eos =
            without_the_checkout(&scratch.path().join(name).join("bin/eos"), tools.path());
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
    run(&mut make(&["install", &format!("PREFIX={}", prefix.display())])).succeeds();
    check_demo(&run(Command::new(prefix.join("bin/eos")).arg("run")).succeeds().stdout, "demo_c.c");
}

#[test]
fn a_new_application_runs_with_the_command_that_is_printed() {
    // The files of today, committed or not. A fixed place and date let cargo reuse its last build.
    let home = top().join("target/test-application");
    let (kernel, application) = (home.join("kernel"), home.join("my app"));
    for folder in [&kernel, &application] {
        _ = fs::remove_dir_all(folder);
    }
    fs::create_dir_all(&kernel).unwrap();
    let script = r#"tar -c Cargo.* linker.ld bench boot capi cli core hal tests user | tar -x -C "$0"
        cd "$0" && git init -q && git add .
        export GIT_AUTHOR_DATE="@0 +0000" GIT_COMMITTER_DATE="@0 +0000"
        git -c user.name=test -c user.email= -c commit.gpgsign=false commit -qm kernel"#;
    run(shell(top(), script).arg(&kernel)).succeeds();

    let url = format!("file://{}", kernel.display());
    let output = run(eos().args(["new", "my app", "--git", &url]).current_dir(&home));
    let command = output.succeeds().stdout.lines().last().unwrap();
    let check = || {
        let output = run(shell(&home, command).env("CARGO_TARGET_DIR", home.join("target")));
        output.succeeds().prints(&["got 1 at tick 5\ngot 2 at tick 10\ngot 3 at tick 15\n"]);
    };
    check();

    let manifest = application.join("Cargo.toml");
    fs::write(&manifest, fs::read_to_string(&manifest).unwrap().replace("0.1.0", "0.2.0")).unwrap();
    check();
}

#[test]
fn new_never_overwrites_a_file() {
    let scratch = Scratch::new();
    let main = scratch.write("src/main.rs", "mine");
    run(scratch.eos().args(["new", ".", "--git", "file:///kernel"])).refuses("src/main.rs exists");
    assert_eq!(fs::read_to_string(main).unwrap(), "mine");
    assert_eq!(scratch.names(), ["src"]);
}
