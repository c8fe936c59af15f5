//! The demo and the examples.

use eos_tests::{Output, STRICT, eos, installed_eos, run};

use crate::scratch::make;

/// Checks every byte before the runner's own lines, against lines of tick, task and text.
pub fn check_demo(output: &str, file: &str) {
    let (mut expected, mut last_tick) = (String::new(), "");
    for line in include_str!("../../data/demo.txt").lines() {
        let [tick, task, text] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else { panic!() };
        if std::mem::replace(&mut last_tick, tick) != tick {
            expected += &format!("-- tick {tick} --\n");
        }
        expected += &format!("[{file:>15}:{task:>30}] {text}\n");
    }
    assert_eq!(output.split("eos: ").next().unwrap(), expected);
}

fn c_example(name: &str) -> Output {
    run(installed_eos().args(["run", name, &format!("--cflags=-Os {STRICT}")]))
}

#[test]
fn make_run_prints_the_demo_and_the_same_bytes_again() {
    let first = run(&mut make(&["run"]));
    check_demo(&first.succeeds().stdout, "demo.rs");
    assert_eq!(first.bytes, run(&mut make(&["run"])).bytes);
}

#[test]
fn the_demo_in_c_prints_the_same_at_any_optimisation() {
    for level in ["-Os", "-O0", "-O2"] {
        let output =
            run(installed_eos().args(["run", "demo_c", &format!("--cflags={level} {STRICT}")]));
        check_demo(&output.succeeds().stdout, "demo_c.c");
    }
}

#[test]
fn the_summary_shows_the_sender_stuck_and_a_flag_turns_it_off() {
    let stuck = [
        "eos:   sender_task (sender), priority 50, waits for mq2.putsem",
        "4 overruns",
        " of 8096 bytes",
    ];
    c_example("demo_c").succeeds().prints(&stuck);
    let output = run(installed_eos().args(["run", "--no-summary"]));
    assert!(
        output
            .succeeds()
            .stdout
            .ends_with("after tick 40; to lift it use --ticks=0, or TICKS=0 with make\n")
    );
}

#[test]
fn two_tasks_take_turns() {
    c_example("turns").succeeds().prints(&["ping 1\npong 1\nping 2\npong 2\nping 3\npong 3\n"]);
}

#[test]
fn a_handler_feeds_a_queue() {
    c_example("feed").succeeds().prints(&[
        "sample 1 ",
        "sample 2 ",
        "sample 3 ",
        "sample 4 ",
        "\n0 dropped",
    ]);
}

#[test]
fn a_mutex_cures_priority_inversion() {
    let waits = ["with a semaphore, high waited 10 ticks", "with a mutex, high waited 3 ticks"];
    c_example("inversion").succeeds().prints(&waits);
}

#[test]
fn the_races_hide_in_an_ordinary_run() {
    for twin in ["", "_fixed"] {
        c_example(&format!("lost_update{twin}")).succeeds().prints(&["the balance is 200\n"]);
        c_example(&format!("philosophers{twin}")).succeeds().prints(&["philosopher 2 has eaten"]);
    }
}

#[test]
fn three_periodic_tasks_keep_their_periods() {
    let output = run(eos().args(["run", "periodic"]));
    let words = output.succeeds().stdout.lines().filter(|line| !line.starts_with("eos: "));
    let words: Vec<_> =
        words.filter_map(|line| line.trim_end_matches(" --").rsplit(' ').next()).collect();
    assert_eq!(
        words.join(" "),
        "0 fast steady slow 2 fast 4 fast steady 6 fast 8 fast steady slow"
    );
}

#[test]
fn the_bounded_buffer_holds_its_producer_back() {
    let output = run(eos().args(["run", "bounded_buffer"]));
    output.succeeds().prints(&[
        "put 2\nthe buffer is full\ntook 1\n",
        "took 2\n",
        "took 3\ntook 4\n",
    ]);
}

#[test]
fn an_event_lets_a_task_wait_for_two_queues() {
    run(eos().args(["run", "two_queues"]))
        .succeeds()
        .prints(&["tick 4: reading 17\ntick 6: command heat\ntick 8: reading 19\n\
         tick 12: command rest\ntick 12: reading 23\ntick 22: all is quiet\n"]);
}

#[test]
fn the_hang_stops_after_one_reading_and_its_twin_does_not() {
    c_example("hang").succeeds().prints(&["reading 1\neos: stopped at the tick limit"]);
    assert_eq!(c_example("hang_fixed").succeeds().stdout, "reading 1\nreading 2\nreading 3\n");
}
