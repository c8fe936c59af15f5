//! Programs with a `main` and POSIX threads, as their users run them.

use std::fs;

use eos_tests::{STRICT, installed_eos, run, top};

use crate::scratch::{HELLO, Scratch, make, shell};

const ECHO: &str = r#"#include <stdio.h>
int main(int count, char **words) {
    for (int i = 0; i < count; i++) printf("[%s]", words[i]);
    return count;
}"#;

/// Leaves `worker` waiting for `forks[2]`, and `main` for `worker`.
pub const STUCK: &str = "#include <pthread.h>
pthread_mutex_t forks[3];
void *worker(void *arg) { pthread_mutex_lock(&forks[2]); return arg; }
int main(void) {
    pthread_t thread;
    pthread_mutex_lock(&forks[2]);
    pthread_create(&thread, NULL, worker, NULL);
    pthread_join(thread, NULL);
}";

#[test]
fn main_gets_its_arguments_and_gives_its_status() {
    let scratch = Scratch::with_work(ECHO);
    let output = run(scratch.eos().args(["run", "work.c", "--args", "-n 'a b' '' \\$x é"]));
    assert_eq!(output.exits_with(6).stdout, "[work][-n][a b][][$x][é]");
    let app = format!("APP={}", scratch.path().join("work.c").display());
    assert_eq!(run(&mut make(&["run", &app, "ARGS='$(x);' y"])).stdout, "[work][$(x);][y]");

    run(scratch.eos().args(["build", "work.c", "--args=built"])).succeeds();
    assert_eq!(run(scratch.eos().args(["run", "eos.elf"])).stdout, "[work][built]");
    assert_eq!(run(scratch.eos().args(["run", "eos.elf", "--args=1 2"])).stdout, "[eos][1][2]");
    for (args, cause) in [("'a".into(), "unclosed quote"), ("a ".repeat(255), "too long")] {
        run(scratch.eos().args(["run", "eos.elf", "--args", &args])).refuses(cause);
    }
    run(Scratch::with_work(HELLO).eos().args(["run", "work.c", "--args=1"])).refuses("has a main");
}

#[test]
fn a_main_without_a_result_succeeds() {
    for main in ["int main(void)", "void main(void)", "main()"] {
        let scratch =
            Scratch::with_work(format!("#include <stdio.h>\n{main} {{ printf(\"hello\"); }}"));
        run(scratch.eos().args(["run", "work.c"])).succeeds().prints(&["hello"]);
    }
}

#[test]
fn main_has_the_standard_output_to_itself_and_no_tick_limit() {
    let scratch = Scratch::with_work(
        r#"#include <assert.h>
        #include <stdio.h>
        #include <unistd.h>
        int main(void) {
            printf("eos: \xFF");
            fprintf(stderr, "a\xFF");
            fputs("b", stderr), putc('c', stderr), write(2, "d", 1);
            sleep(60);
            putchar('!');
            assert(0);
        }"#,
    );
    let output = run(scratch.eos().args(["run", "work.c"]));
    assert_eq!(output.exits_with(1).bytes, b"eos: \xFF!");
    assert!(output.stderr.starts_with("a\u{FFFD}bcd\neos: error: panic"), "{output}");
    assert!(
        output.stderr.contains("10 | assert(0);\neos:   during tick 6000, in main (thread 1)"),
        "{output}"
    );

    let output = run(scratch.eos().args(["run", "work.c", "--ticks=3"]));
    assert_eq!(output.succeeds().bytes, b"eos: \xFF");
    assert!(output.stderr.contains("main (thread 1), priority 63, is asleep until"), "{output}");
}

#[test]
fn a_trace_has_the_programs_names() {
    let scratch = Scratch::with_work(STUCK);
    let output = run(scratch.eos().args(["trace", "work.c"]));
    assert_eq!(output.exits_with(1).stdout, "");
    let json = fs::read_to_string(scratch.path().join("trace.json")).unwrap();
    for name in ["worker (thread 2)", "forks[2]", "the end of thread 2"] {
        assert!(json.contains(name), "{name} is not in {json}");
    }
}

#[test]
fn thread_locals_work_with_each_tool_but_not_beside_tasks() {
    let program = "tests/programs/posix/each_thread_has_its_own_values.c";
    let usual = run(installed_eos().args(["run", program]));
    for (variable, tool) in [("LD", "ld"), ("CC", "clang")] {
        let output = run(installed_eos().env(variable, tool).args(["run", program]));
        assert_eq!(output.succeeds().stdout, usual.stdout);
    }
    run(Scratch::with_work(format!("{HELLO}_Thread_local int own;")).eos().args(["run", "work.c"]))
        .refuses("only POSIX threads have _Thread_local variables, and with eos_user_main");
}

#[test]
fn the_examples_print_what_they_should() {
    let example = |name: &str, flags: &[&str]| {
        run(installed_eos().args(["run", name, &format!("--cflags=-Os {STRICT}")]).args(flags))
    };
    example("pthread_counter", &[]).succeeds().prints(&["the counter is 200, of 200\n"]);
    example("pthread_counter", &["--args=1000000"]).exits_with(1).prints(&[", of 2000000\n"]);
    example("pthread_buffer", &[]).succeeds().prints(&["put 2\ntook 1\n", "put 5\ntook 5\n"]);
    let editions = ["Bob reads edition 0\nthe writer makes edition 1\n", "reads edition 1\n"];
    example("pthread_readers", &[]).succeeds().prints(&editions);
}

#[test]
fn explore_finds_a_fault_and_replays_it_with_its_arguments() {
    let found = run(installed_eos().args(["explore", "pthread_counter", "--args=7"]));
    found.exits_with(1).prints(&["data race on counter", "adder (thread 2)", ", of 14\n"]);
    let command = found.stdout.split_once("replay it with: ").unwrap().1;
    run(&mut shell(top(), command)).exits_with(1).prints(&[", of 14\n"]);
}

#[test]
fn explore_lets_threads_run_before_main_returns() {
    run(installed_eos().args(["explore", "bench/races/pthreads/main_does_not_wait.c"]))
        .exits_with(1)
        .prints(&["assertion failed", "in auditor (thread 2)"]);
}

#[test]
fn explore_raises_no_alarm_on_correct_threads() {
    let ours = ["barriers_and_once_hold_threads_back", "each_thread_has_its_own_values"];
    let ours = ours.map(|name| format!("tests/programs/posix/{name}.c"));
    for program in ours.iter().map(String::as_str).chain(["pthread_buffer", "pthread_readers"]) {
        let output = run(installed_eos().args(["explore", program, "--seeds=30"]));
        output.succeeds().prints(&["eos: 30 seeds pass; up to "]).never_prints("warning");
    }
}
