//! The Rust API's reference is true, and a program's file holds only what the program needs.

use std::fs;
use std::process::{Command, Stdio};

use eos_tests::examples::{self, Example};
use eos_tests::{eos, run, run_on, top};

use crate::machine::{Monitor, converse};
use crate::scratch::Scratch;

/// The file that is built from a source of `tests/guest/src`.
fn build(source: &str) -> Vec<u8> {
    let (scratch, source) = (Scratch::new(), top().join("tests/guest/src").join(source));
    let file = scratch.path().join("eos.elf");
    run(eos().arg("build").arg(source).arg("--out").arg(&file)).succeeds();
    fs::read(file).unwrap()
}

fn places(program: &[u8], bytes: &[u8]) -> Vec<usize> {
    (0..program.len()).filter(|&at| program[at..].starts_with(bytes)).collect()
}

#[test]
fn each_example_of_the_reference_does_what_it_says() {
    let (mut program, examples) =
        (build("documentation.rs"), examples::find(&top().join("api/src")));
    let [choice] = places(&program, b"\xE0?\xE0?")[..] else {
        panic!("not one place to choose at")
    };
    assert!(examples.iter().any(|example| example.said("keys").is_some()));

    for (example, number) in examples.iter().zip(0u32..) {
        program[choice..][..4].copy_from_slice(&number.to_le_bytes());
        let scratch = Scratch::new();
        let mut eos = eos();
        eos.current_dir(scratch.path()).arg("run").arg(scratch.write(&example.place, &program));
        let output = if let Some(keys) = example.said("keys") {
            eos.args(["--live", "--ticks=0", "--qemu-args", &Monitor::FLAGS.join(" ")]);
            let mut monitor = Monitor::new(&scratch);
            converse(&mut eos, Stdio::null(), &[("\n", keys)], |keys| monitor.press(keys))
        } else {
            run_on(&mut eos, example.said("input").unwrap_or_default().replace("\\n", "\n"))
        };

        let printed = output.succeeds().stdout.split("eos: ").next().unwrap();
        let has_ended = printed.contains("(the end)\n") || example.code.contains(Example::MAIN);
        let printed = printed.replace("(the end)\n", "");
        let is_as_shown = match example.output.strip_suffix("...\n") {
            Some(start) => printed.starts_with(start),
            None => printed == example.output,
        };
        assert!(has_ended && is_as_shown, "expected it to end, after:\n{}{output}", example.output);
    }
}

#[test]
fn a_file_has_no_heap_unless_it_allocates_and_nothing_of_a_large_queue_or_pool() {
    let (without, with) = (build("bin/queue.rs"), build("bin/heap.rs"));
    let has_heap = |program: &[u8]| {
        let scratch = Scratch::new();
        let symbols = run(Command::new("nm").arg(scratch.write("eos.elf", program)));
        symbols.succeeds().stdout.contains("4heap4HEAP")
    };
    assert_eq!((has_heap(&without), has_heap(&with)), (false, true));
    assert!(
        without.len() < 4 << 20,
        "its queue or its pool of 4 MiB is in {} bytes",
        without.len()
    );
}
