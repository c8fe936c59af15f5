//! `eos` harms none of the user's files, and what it prints can be pasted.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;

use eos_tests::{Output, installed_eos, run};

use crate::scratch::{HELLO, Scratch, shell};

/// A script in this folder, in which `$0` is `eos`.
fn script(scratch: &Scratch, text: &str) -> Output {
    run(shell(scratch.path(), text).arg(installed_eos().get_program()))
}

#[test]
fn no_output_replaces_an_input() {
    let source = format!("#define NAME \"my $table\"\n#include NAME\n{HELLO}");
    let scratch = Scratch::with_work(&source);
    scratch.write("my $table", "int table;");
    scratch.write("other.c", "int other;");
    scratch.write("in.json", "input");
    script(&scratch, r#"ln work.c hard; ln -s work.c soft.svg; ln -s . here; "$0" build work.c"#)
        .succeeds();
    for arguments in [
        "build work.c -o work.c",
        "build work.c -o here/./work.c",
        "build work.c -o hard",
        "build work.c -o 'my $table'",
        "build eos.elf",
        "iso work.c -o soft.svg",
        "trace work.c -o soft",
        "trace work.c -o in --input in.json",
        "trace work.c -o in < in.json",
    ] {
        script(&scratch, &format!(r#""$0" {arguments}"#)).refuses("it would replace the input");
    }
    script(&scratch, r#""$0" build -o other.c"#).refuses("it would replace a source file");
    script(&scratch, r"cat work.c my* other.c in.json")
        .prints(&[&source, "int table;int other;input"]);
}

#[test]
fn a_file_is_written_whole_or_left_as_it_was() {
    let scratch =
        Scratch::with_work(r#"int main() { for (int i = 0; i < 9999; i++) printf("%99d\n", i); }"#);
    let old = ["trace.json", "trace.svg"].map(|name| scratch.write(name, "old"));
    script(&scratch, r#""$0" trace work.c --ticks=0 | head -1"#).succeeds();
    assert_eq!(old.map(|path| fs::read_to_string(path).unwrap()), ["old", "old"]);
    assert_eq!(scratch.names(), ["trace.json", "trace.svg", "work.c"]);
}

#[test]
fn a_link_stays_a_link_and_a_pipe_a_pipe() {
    let text = r#"echo old >real; chmod 640 real; ln -s real link; mkfifo pipe
        "$0" build work.c -o link; "$0" build work.c -o pipe & cmp pipe real; wait
        stat -c '%F %a' real; stat -c %F link pipe"#;
    script(&Scratch::with_work(HELLO), text)
        .succeeds()
        .prints(&["regular file 640\nsymbolic link\nfifo\n"]);
}

#[test]
fn the_replay_command_can_be_pasted_whatever_the_name() {
    for name in [&b"-x.c"[..], b"caf\xE9 '\x1B$x\n.c"].map(OsStr::from_bytes) {
        let scratch = Scratch::new();
        fs::write(scratch.path().join(name), "int main() { return 7; }").unwrap();
        let output = run(scratch.eos().args(["explore", "--input"]).arg(name).arg("--").arg(name));
        let (_, replay) = output.stdout.split_once("replay it with: ").expect("a command");
        let replay = replay.split("\neos: ").next().unwrap();
        run(&mut shell(scratch.path(), replay)).exits_with(7);
    }
}

#[test]
fn the_replay_command_names_the_compiler() {
    let output = run(installed_eos().args(["explore", "philosophers"]).env("CC", "clang"));
    output.prints(&["replay it with: CC=clang "]);
}

#[test]
fn clang_takes_the_linkers_flags_as_gcc_does() {
    let scratch = Scratch::with_work(HELLO);
    run(scratch
        .eos()
        .args(["build", "work.c", "--cflags=-Werror -lm -pthread -L."])
        .env("CC", "clang"))
    .succeeds();
}

#[test]
fn a_flag_that_needs_a_library_is_named() {
    let source = "int a[9];\nint main(int n) {\n#pragma omp parallel\na[n] += n; }";
    let scratch = Scratch::with_work(source);
    for flag in [
        "-fopenmp",
        "-fsanitize=address",
        "-fsanitize=thread",
        "-fsanitize=undefined",
        "--coverage",
    ] {
        run(scratch.eos().args(["build", "work.c", &format!("--cflags=-w {flag}")]))
            .refuses(&format!("eos: {flag} in CFLAGS needs a library"));
    }
}
