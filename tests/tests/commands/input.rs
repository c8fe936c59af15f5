//! Input: piped, typed on a terminal, and from a PC's own devices.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::FromRawFd;
use std::ptr::{null, null_mut};
use std::thread;
use std::time::Duration;

use eos_tests::{run, run_on, run_reading};

use crate::machine::{LIMIT, Monitor, built, converse, qemu};
use crate::scratch::{Scratch, shell};

/// Runs `reader` as a task, and with `-DBEAT` another that suspends it, resumes it, and goes on.
fn program(reader: &str) -> String {
    format!(
        r#"#include <assert.h>
        #include <core/eos.h>
        #include <stdio.h>
        eos_tcb_t tasks[2]; char stacks[2][8192], line[80];
        void reader(void *arg) {{ {reader} eos_exit(0); }}
        void beat(void *arg) {{
            eos_suspend_task(&tasks[0]), eos_sleep(3), eos_resume_task(&tasks[0]);
            for (;;) eos_sleep(2), puts("beat");
        }}
        void eos_user_main() {{
            eos_create_task(&tasks[0], stacks[0], 8192, reader, 0, 1);
        #ifdef BEAT
            eos_create_task(&tasks[1], stacks[1], 8192, beat, 0, 2);
        #endif
        }}"#
    )
}

const ECHO: &str = r#"while (printf("? "), fgets(line, 80, stdin)) printf("got %s", line);
    puts("end");"#;

fn with(reader: &str) -> Scratch {
    Scratch::with_work(program(reader))
}

#[test]
fn a_megabyte_arrives_whole_and_the_run_is_the_same_however_it_is_piped() {
    let scratch = with(
        r#"long long began = __builtin_ia32_rdtsc();
        unsigned count = 0, hash = 0;
        for (int byte; (byte = getchar()) != EOF; count++) hash = hash * 31 + byte;
        printf("%u %u at %llu\n", count, hash, __builtin_ia32_rdtsc() - began);"#,
    );
    let bytes = Vec::from_iter((0..1u32 << 20).map(|it| (it.wrapping_mul(it) >> 7) as u8));
    let hash = bytes.iter().fold(0u32, |hash, &it| hash.wrapping_mul(31).wrapping_add(it.into()));
    let arguments = ["run", "work.c", "--ticks=0"];

    let whole = run_on(scratch.eos().args(arguments), &bytes);
    whole.succeeds().prints(&[&format!("1048576 {hash} at ")]);

    let (reader, mut writer) = io::pipe().unwrap();
    thread::spawn(move || {
        bytes.chunks(3001).try_for_each(|chunk| {
            thread::sleep(Duration::from_millis(5));
            writer.write_all(chunk)
        })
    });
    let dripped = run_reading(scratch.eos().args(arguments), reader, 4 * LIMIT, |_, _| true);
    assert_eq!(dripped.succeeds().stdout, whole.stdout);
}

#[test]
fn a_program_that_does_not_read_leaves_the_input_alone() {
    let scratch = with(r#"if (arg) getchar(); puts("done");"#);
    let mut both = shell(scratch.path(), r#"echo unread | { "$0" run work.c; cat; }"#);
    run(both.arg(scratch.eos().get_program())).succeeds().prints(&["done\nunread\n"]);
}

#[test]
fn every_seed_reads_the_same_and_a_failure_names_its_input() {
    let scratch = with(r#"int a, b; assert(scanf("%d%d", &a, &b) == 2 && a + b == 7);"#);
    let explore = ["explore", "work.c", "--seeds=6"];
    run_on(scratch.eos().args(explore), "3\n4\n").succeeds().prints(&["6 seeds pass"]);
    run_on(scratch.eos().args(explore), "3\n").exits_with(1).prints(&["the same input"]);
    scratch.write("my numbers", "3 5");
    let output = run(scratch.eos().args(explore).args(["--input", "my numbers"]));
    output.exits_with(1).prints(&["replay it with: ", "'my numbers'"]);
}

#[test]
fn a_seed_that_reads_further_than_earlier_boots_gets_no_line_twice() {
    let scratch = Scratch::with_work(
        r#"#include <pthread.h>
        #include <stdio.h>
        _Atomic int stage;
        void *step(void *arg) { stage = 1, stage = 2, stage = 3; return arg; }
        int main(void) {
            int sum, number;
            scanf("%d", &sum), pthread_create(&(pthread_t){0}, NULL, step, NULL);
            for (int i = 0; i < 9; i++) {
                if (stage != 2) continue;
                while (scanf("%d", &number) == 1) sum += number;
                return sum;
            }
        }"#,
    );
    scratch.write("numbers", "3\n4\n");
    let boot_for_each = "--qemu-args=-name alone";
    run(scratch.eos().args(["explore", "work.c", "--input=numbers", boot_for_each])).exits_with(7);
}

#[test]
fn input_that_cannot_be_read_is_no_empty_input() {
    let scratch = with(ECHO);
    run(scratch.eos().args(["run", "work.c", "--input=absent"])).refuses("cannot read absent");
    let output = run(scratch.eos().args(["run", "work.c", "--input=."]));
    output.never_prints("end").refuses("cannot read the input: Is a directory");
}

#[test]
fn in_a_live_run_other_tasks_go_on_while_a_pipe_is_empty() {
    let (scratch, (reader, mut writer)) =
        (with(r#"printf("got %c\n", getchar());"#), io::pipe().unwrap());
    let arguments = ["run", "work.c", "--live", "--ticks=0", "--cflags=-DBEAT"];
    let act = |text: &str| writer.write_all(text.as_bytes()).unwrap();
    let output = converse(scratch.eos().args(arguments), reader, &[("beat", "x\n")], act);
    output.succeeds().prints(&["beat\n", "got x\n"]);
}

/// The keyboard's end of a terminal, and the program's.
fn terminal() -> (File, File) {
    let (mut keyboard, mut program) = (0, 0);
    // SAFETY: a plain system call, which gives two descriptors that nothing else owns.
    unsafe {
        assert_eq!(libc::openpty(&mut keyboard, &mut program, null_mut(), null(), null()), 0);
        (File::from_raw_fd(keyboard), File::from_raw_fd(program))
    }
}

#[test]
fn on_a_terminal_neither_the_tick_limit_nor_the_watchdog_hurries_a_person() {
    let (scratch, (mut keyboard, input)) = (with(ECHO), terminal());
    let arguments = ["run", "work.c", "--watchdog=1"];
    let mut pauses = [2500].into_iter();
    let steps = [("? ", "one\n"), ("? ", "two\n"), ("? ", "\x04")];
    let output = converse(scratch.eos().args(arguments), input, &steps, |text| {
        thread::sleep(Duration::from_millis(pauses.next().unwrap_or(50)));
        keyboard.write_all(text.as_bytes()).unwrap();
    });
    assert_eq!(output.succeeds().stdout, "? got one\n? got two\n? end\n");
}

#[test]
fn on_a_terminal_other_tasks_go_on() {
    let (scratch, (mut keyboard, input)) = (with(ECHO), terminal());
    let arguments = ["run", "work.c", "--ticks=0", "--cflags=-DBEAT"];
    let act = |text: &str| keyboard.write_all(text.as_bytes()).unwrap();
    let output = converse(scratch.eos().args(arguments), input, &[("beat", "one\n\x04")], act);
    output.succeeds().prints(&["? beat\n", "got one\n", "end\n"]);
}

#[test]
fn a_pc_reads_com1_and_the_keyboard_with_echo_and_backspace() {
    let scratch = built("work.c", &program(ECHO));
    let (reader, mut com1) = io::pipe().unwrap();
    let mut pc = qemu(&scratch, "-kernel eos.elf -serial stdio -device isa-debug-exit,iobase=0xf4");
    let mut monitor = Monitor::new(&scratch);
    let steps = [("? ", "oné\x7Fe\r\n"), ("? ", "shift-t w x backspace o ret"), ("? ", "ctrl-d")];
    let output = converse(pc.args(Monitor::FLAGS), reader, &steps, |text| match text.is_ascii() {
        true => monitor.press(text),
        false => com1.write_all(text.as_bytes()).unwrap(),
    });
    output.prints(&["? oné\x08 \x08e\r\ngot one\r\n? Twx\x08 \x08o\r\ngot Two\r\n? end\r\n"]);
}

#[test]
fn the_summary_says_who_waits_for_input() {
    let (scratch, (_keyboard, input)) = (with(ECHO), terminal());
    let output = run_reading(
        scratch.eos().args(["run", "work.c", "--cflags=-DBEAT"]),
        input,
        LIMIT,
        |_, _| true,
    );
    output.succeeds().prints(&["reader (tasks[0]), priority 1, waits for stdin (a line of input)"]);
}

/// `explore` would hide a fault here, as it runs a failing seed again alone.
#[test]
fn each_seed_of_one_boot_reads_from_the_start() {
    // Seeds that share a boot print nothing, so this goes straight to COM1.
    let scratch = with(
        r#"int sum = 0, n; while (scanf("%d", &n) == 1) sum += n;
        eos_out8(0x3F8, sum == 2001000 ? 'y' : 'n');"#,
    );
    let numbers: String = (1..=2000).map(|number| format!("{number}\n")).collect();
    let arguments = ["run", "work.c", "--seed=1", "--qemu-args=-append 'runner=1 seed=1 seeds=3'"];
    let output = run_on(scratch.eos().args(arguments), numbers);
    assert_eq!(output.succeeds().stdout, "yyy");
}
