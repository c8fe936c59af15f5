//! `eos explore`, and replaying what it finds. `make bench` runs it on all of `bench/races`.

use eos_tests::{Output, STRICT, eos, installed_eos, run, top};

use crate::scratch::{Scratch, make, shell};

/// Explores one of `bench/races`.
fn explore(name: &str, flags: &[&str]) -> Output {
    run(installed_eos().arg("explore").arg(format!("bench/races/{name}.c")).args(flags))
}

/// Explores a program that has the helpers of `bench/races`.
fn explore_source(source: &str, flags: &[&str]) -> Output {
    let scratch = Scratch::with_work(format!("#include \"tasks.h\"\n{source}"));
    let cflags = format!("--cflags=-Os {STRICT} '-I{}/bench/races'", top().display());
    run(scratch.eos().args(["explore", "work.c", &cflags]).args(flags))
}

/// The report that `explore` has shown, and the command that it gives.
fn report_and_command(found: &Output) -> (&str, &str) {
    let (report, rest) = found.stdout.split_once("eos: seed ").unwrap();
    (report, rest.split_once("replay it with: ").unwrap().1.lines().next().unwrap())
}

#[test]
fn a_lost_update_is_caught_and_its_command_replays_it() {
    let found = run(&mut make(&["explore", "APP=lost_update", "SEEDS=200"]));
    found.exits_with(2).prints(&["eos: error: panic", "eos: seed ", " fails\n", "make run "]);

    let (report, command) = report_and_command(&found);
    run(&mut shell(top(), command)).exits_with(2).prints(&[report]);
}

#[test]
fn a_data_race_names_its_variable_tasks_and_lines_in_a_short_story() {
    let source = "struct { int hits, misses; } counts[3];
        TASK(first) { for (int i = 0; i < 100; i++) counts[1].hits++; }
        TASK(second) { printf(\"%d\", counts[1].hits); }
        void eos_user_main(void) { spawn(first, 0, NORMAL); spawn(second, 0, NORMAL); }";
    let found = explore_source(source, &[]);
    let (report, story) = found.exits_with(1).stdout.split_once("who ran, in order:\n").unwrap();
    assert!(report.starts_with("eos: error: data race on counts[1].hits\n"), "{found}");
    // Either of the two may be the one that is held.
    let says = |text: &str, [task, deed, line]: [&str; 3]| {
        text.lines().any(|it| it.contains(task) && it.contains(deed) && it.contains(line))
    };
    assert!(says(report, ["first (tasks[0])", "write", "at work.c:3"]), "{found}");
    assert!(says(report, ["second (tasks[1])", "read", "at work.c:4"]), "{found}");
    assert!(says(story, ["first (tasks[0])", "", "work.c:3"]), "{found}");
    assert!(says(story, ["second (tasks[1])", "", "work.c:4"]), "{found}");
    found.prints(&[" is preempted at ", " gets to "]);
    assert!(!story.contains(" 4. "), "{found}");
}

#[test]
fn appending_to_a_string_does_not_race_with_reading_its_start() {
    let source = "#include <string.h>
        char text[16] = \"ab\";
        TASK(first) { strcat(text, \"c\"), strncat(text, \"de\", 1); }
        TASK(second) { printf(\"%c\", text[AT]); }
        void eos_user_main(void) { spawn(first, 0, NORMAL); spawn(second, 0, NORMAL); }";
    let reading_at =
        |index: u32| explore_source(&format!("#define AT {index}\n{source}"), &["--seeds=30"]);
    reading_at(0).succeeds();
    reading_at(4).exits_with(1).prints(&["data race on text[4]"]);
}

#[test]
fn a_shrunk_seed_replays_in_a_trace_too() {
    let (found, scratch) = (explore("if_for_while", &[]), Scratch::new());
    let (report, command) = report_and_command(found.exits_with(1));
    let command = format!("{} --out=\"$0\"", command.replacen(" run ", " trace ", 1));
    let traced = run(shell(top(), &command).arg(scratch.path().join("trace")));
    traced.exits_with(1).prints(&[report]);
}

#[test]
fn a_race_on_volatile_memory_is_one_warning() {
    let source = "static volatile int flag;
        TASK(setter) { for (int i = 0; i < 9; i++) flag = i; }
        TASK(waiter) { while (flag != 8) {} }
        void eos_user_main(void) { spawn(setter, 0, NORMAL); spawn(waiter, 0, NORMAL); }";
    let output = explore_source(source, &[]);
    output.succeeds().prints(&[
        "eos: warning: data race on flag",
        "eos: 200 seeds pass; ",
        "; 1 warning\n",
    ]);
    assert_eq!(output.stdout.matches("warning:").count(), 1, "{output}");
}

#[test]
fn a_cycle_of_semaphores_fails_beside_a_heartbeat() {
    let source = "static eos_semaphore_t locks[2];
        TASK(user) {
            for (int own = (int)arg;; eos_sleep(1)) {
                eos_acquire_semaphore(&locks[own], FOREVER);
                eos_acquire_semaphore(&locks[!own], FOREVER);
                eos_release_semaphore(&locks[0]), eos_release_semaphore(&locks[1]);
            }
        }
        TASK(heart) { for (;;) eos_sleep(10); }
        void eos_user_main(void) {
            for (int i = 0; i < 2; i++) eos_init_semaphore(&locks[i], 1, FIFO), spawn(user, i, NORMAL);
            spawn(heart, 0, LAST);
        }";
    explore_source(source, &[]).exits_with(1).prints(&[
        "eos: error: deadlock: semaphores that are used as locks close a cycle\n",
        "user (tasks[0]) waits for locks[1] ",
        "at work.c:6; user (tasks[1]) took that last, at work.c:5\n",
    ]);
}

#[test]
fn a_task_that_other_seeds_bring_to_its_end_is_a_hang() {
    let source = "static eos_semaphore_t wake;
        static _Atomic int is_done, is_asleep;
        TASK(sleeper) { if (!is_done && ++is_asleep) eos_acquire_semaphore(&wake, FOREVER); }
        TASK(waker) { is_done = 1; if (is_asleep) eos_release_semaphore(&wake); }
        TASK(heart) { for (;;) eos_sleep(100); }
        void eos_user_main(void) {
            eos_init_semaphore(&wake, 0, FIFO);
            spawn(sleeper, 0, NORMAL), spawn(waker, 0, NORMAL), spawn(heart, 0, LAST);
        }";
    explore_source(source, &["--ticks=1000", "--seeds=50"]).exits_with(1).prints(&[
        "eos: error: hang: ",
        "sleeper (tasks[0]) is preempted at work.c:4\n",
        "sleeper (tasks[0]) waits for wake at work.c:4\n",
    ]);
}

#[test]
fn tasks_that_spin_for_each_other_are_a_hang_on_small_stacks_too() {
    let source = "static volatile int wants[2];
        TASK(polite) { wants[(int)arg] = 1; while (wants[!arg]) {} wants[(int)arg] = 0; }
        void eos_user_main(void) {
            for (int i = 0; i < 2; i++) eos_create_task(&tasks[i], stacks[i], 1024, polite, (void *)i, NORMAL);
            (void)spawn;
        }";
    explore_source(source, &["--ticks=100", "--seeds=32"]).exits_with(1).prints(&[
        "is running at work.c:3;",
        "eos: error: hang: ",
        "is preempted at work.c:3\n",
        "eos: warning: data race on wants[",
    ]);
}

#[test]
fn a_seed_that_is_only_slow_is_no_hang() {
    let source = "static eos_semaphore_t done;
        static volatile int sum;
        TASK(waiter) { eos_acquire_semaphore(&done, FOREVER); }
        TASK(worker) { for (int i = 0; i < 200000; i++) sum += i; eos_release_semaphore(&done); }
        void eos_user_main(void) {
            eos_init_semaphore(&done, 0, FIFO);
            spawn(waiter, 0, URGENT), spawn(worker, 0, NORMAL);
        }";
    let output = explore_source(source, &["--ticks=20", "--seeds=16"]);
    output
        .succeeds()
        .prints(&["eos: 16 seeds pass; up to 2 tasks; 16 were cut short at the limit of 20 ticks"]);
}

#[test]
fn programs_that_need_no_lock_never_fail() {
    for name in ["atomics", "interrupts_off", "priorities", "scheduler_lock", "spin_among_equals"] {
        explore(&format!("correct/{name}"), &["--seeds=100"])
            .succeeds()
            .prints(&["100 seeds pass"]);
    }
}

/// `explore` would hide a fault here, as it runs a failing seed again alone.
#[test]
fn each_seed_of_a_boot_starts_afresh() {
    let scratch = Scratch::new();
    // Seeds that share a boot print nothing, so this goes straight to COM1.
    let source = r#"#include <stdlib.h>
        int zero, seven = 7;
        void eos_user_main(void) {
            char verdict = zero++ == 0 && seven++ == 7 && malloc(40 << 20) ? 'y' : 'n';
            __asm__ volatile("outb %0, %w1" : : "a"(verdict), "d"(0x3F8));
        }"#;
    scratch.write("work.c", source);
    let options = "--qemu-args=-append 'runner=1 seed=1 seeds=4 quiet=1'";
    let output = run(scratch.eos().args(["run", "work.c", "--seed=1", options]));
    assert_eq!(output.succeeds().stdout, "yyyy");

    let program = "tests/guest/src/bin/task_over_data.rs";
    let output = run(eos().args(["run", program, "--seed=1", options]));
    assert_eq!(output.succeeds().stdout.matches("passed").count(), 4);
}

#[test]
fn the_philosophers_deadlock() {
    let output = run(installed_eos().args(["explore", "philosophers"]));
    output.exits_with(1).prints(&["eos: error: deadlock", "eos: seed ", " fails\n"]);
}

#[test]
fn the_corrected_twins_pass() {
    for name in ["lost_update_fixed", "philosophers_fixed"] {
        let output = run(installed_eos().args(["explore", name, "--seeds=100"]));
        output.succeeds().prints(&["eos: 100 seeds pass; ", "; none was cut short"]);
    }
}

#[test]
fn a_rust_program_is_searched_at_its_calls() {
    let program = "tests/guest/src/bin/check_then_act.rs";
    let found = run(eos().args(["explore", program]));
    found.exits_with(1).prints(&[
        "eos: error: panic: overdrawn",
        "is preempted ",
        "check_then_act.rs:",
    ]);
    found.never_prints(" mod.rs:").never_prints(" task.rs:");
    let (report, command) = report_and_command(&found);
    assert_eq!(run(&mut shell(top(), command)).exits_with(1).stdout, report);
}

#[test]
fn each_compiler_shows_reads_before_writes_in_loops_and_copies_of_structures() {
    let source = "struct { int parts[20]; } one, other; int count;
        TASK(first) { FIRST; }
        TASK(second) { SECOND; }
        void eos_user_main(void) { spawn(first, 0, NORMAL); spawn(second, 0, NORMAL); }";
    let scratch = Scratch::new();
    let cases = [
        ("for (int i = 0; i < 99; i++) count++", "count = 7", "data race on count\n"),
        ("one = other", "other.parts[9] = 7", "data race on other"),
    ];
    for (first, second, found) in cases {
        let macros = format!("#define FIRST {first}\n#define SECOND {second}\n");
        scratch.write("work.c", format!("#include \"tasks.h\"\n{macros}{source}"));
        let cflags = format!("--cflags=-Os '-I{}/bench/races'", top().display());
        for compiler in ["gcc", "clang"] {
            let output =
                run(scratch.eos().env("CC", compiler).args(["explore", "work.c", &cflags]));
            output.exits_with(1).prints(&[found]);
        }
    }
}
