//! The runner's flags, and what it does when QEMU or the guest lets it down.

use std::fs;
use std::time::Duration;

use eos_tests::{installed_eos, run, run_while, signal};

use crate::scratch::{Scratch, make};

#[test]
fn a_bad_value_gets_one_line_that_names_it() {
    for flag in [
        "--hz=0",
        "--hz=10001",
        "--ticks=-1",
        "--ticks=many",
        "--start=4294967296",
        "--shift=11",
        "--live=perhaps",
    ] {
        let (name, value) = flag.split_once('=').unwrap();
        run(installed_eos().args(["run", flag])).refuses(&format!("'{value}' for '{name}"));
    }
    run(installed_eos().args(["run", "--seed=1", "--live"])).refuses("cannot be used with --live");
}

#[test]
fn make_passes_its_variables_on() {
    let output =
        run(&mut make(&["run", "APP=demo_c", "START=0xFFFFFFFE", "TICKS=4", "HZ=1", "SHIFT=7"]));
    output.succeeds().prints(&["-- tick 4294967294 --", "-- tick 0 --", "after tick 2\n"]);
}

/// Sends a byte to a device that the machine does not have by default.
const USES_A_DEVICE: &str = r#"#include <core/eos.h>
    void eos_user_main() { __asm__("outb %%al, %%dx" : : "a"('!'), "d"(0x500)); eos_exit(3); }"#;
const DEVICE: &str =
    "-chardev 'file,id=out,path=my file' -device isa-debugcon,iobase=0x500,chardev=out";

#[test]
fn qemu_args_add_a_device_whose_file_is_where_the_user_is() {
    let scratch = Scratch::with_work(USES_A_DEVICE);
    run(scratch.eos().args(["run", "work.c", "--qemu-args", DEVICE])).exits_with(3);
    assert_eq!(fs::read_to_string(scratch.path().join("my file")).unwrap(), "!");
}

#[test]
fn qemu_args_come_from_make_and_are_part_of_a_replay() {
    let output = run(&mut make(&["explore", "APP=philosophers", "QEMU_ARGS=-device edu"]));
    output.prints(&["replay it with: make run APP=philosophers", "QEMU_ARGS='-device edu'\n"]);
}

#[test]
fn bad_qemu_args_get_one_line() {
    run(installed_eos().args(["run", "--qemu-args=-device teapot"])).refuses("'teapot' is not");
    run(installed_eos().args(["run", "--qemu-args=-name 'x"])).refuses("unclosed quote");
}

#[test]
fn a_built_file_runs_with_its_names() {
    let scratch = Scratch::new();
    run(scratch.eos().args(["build", "hang", "--out=built"])).succeeds();
    let expected = run(scratch.eos().args(["run", "hang"]));
    assert!(expected.stdout.contains("sensor (tasks[0])"), "{expected}");
    assert_eq!(run(scratch.eos().args(["run", "built"])).stdout, expected.stdout);

    run(scratch.eos().args(["trace", "built"])).refuses("built is built already");
    run(scratch.eos().args(["run", "built", "--features=x"])).refuses("--features is for");
    run(scratch.eos().args(["run", "/bin/sh"])).refuses("is an ELF file, but no program for eOS");
}

#[test]
fn a_program_too_large_for_the_machine_is_told_how_much_it_needs() {
    let scratch = Scratch::new();
    let source = "#include <core/eos.h>\nvolatile char all[SIZE]; void eos_user_main() { eos_exit(all[9] + 7); }";
    scratch.write("work.c", source);
    let with = |kib: u32, memory: u32| {
        let flags = [format!("--cflags=-DSIZE={kib}*1024"), format!("--memory={memory}")];
        run(scratch.eos().args(["run", "work.c"]).args(flags))
    };
    with(200 << 10, 128)
        .refuses("needs 202 MiB of memory, and the machine has 128: use --memory=202");
    with(200 << 10, 202).exits_with(7);
    // Around the edge, it either runs or is told.
    for kib in (2600..2900).step_by(20) {
        let output = with(kib, 4);
        assert!(output.stderr.contains("use --memory=5") || output.status == Some(7), "{output}");
    }
}

#[test]
fn a_missing_qemu_gets_one_line() {
    run(installed_eos().arg("run").env("QEMU", "no-such-qemu"))
        .refuses("no-such-qemu is not installed");
}

#[test]
fn a_failing_qemu_is_quoted() {
    let scratch = Scratch::new();
    let qemu = scratch.script("qemu", "echo 'out of tea' >&2; exit 1");
    run(installed_eos().arg("run").env("QEMU", qemu)).refuses("QEMU has failed: out of tea");
}

#[test]
fn a_guest_that_never_answers_is_stopped() {
    let scratch = Scratch::new();
    let qemu = scratch.script("qemu", "exec sleep 200");
    let output = run(installed_eos().args(["run", "--watchdog=1"]).env("QEMU", qemu));
    assert_eq!(
        output.exits_with(1).stdout,
        "eos: error: the machine does not answer, so it was stopped\n"
    );
}

#[test]
fn ctrl_c_ends_a_live_run_and_its_qemu() {
    let scratch = Scratch::new();
    let qemu = scratch.script("qemu", r#"echo $$ >"$0.id"; exec qemu-system-i386 "$@""#);
    let mut eos = installed_eos();
    eos.args(["run", "--live", "--ticks=0"]).env("QEMU", &qemu);
    let output = run_while(&mut eos, Duration::from_secs(60), |id, output| {
        if String::from_utf8_lossy(output).contains("-- tick 4 --") {
            signal(id, libc::SIGINT);
        }
        true
    });
    output.exits_with(128 + libc::SIGINT);
    let id = fs::read_to_string(qemu.with_extension("id")).unwrap();
    assert!(!fs::exists(format!("/proc/{}", id.trim())).unwrap());
}
