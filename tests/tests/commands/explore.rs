//! `eos explore`, and replaying what it finds.

use eos_tests::{installed_eos, run, top};

use crate::scratch::{make, shell};

#[test]
fn a_lost_update_is_caught_and_its_command_replays_it() {
    let found = run(&mut make(&["explore", "APP=lost_update", "SEEDS=200"]));
    found.exits_with(2).prints(&["eos: error: panic", "eos: seed ", " fails\n", "make run "]);

    let (report, rest) = found.stdout.split_once("eos: seed ").unwrap();
    let command = rest.split_once("replay it with: ").unwrap().1;
    let replay = run(&mut shell(top(), command));
    assert_eq!(replay.exits_with(2).stdout, report);
}

#[test]
fn the_philosophers_deadlock() {
    let output = run(installed_eos().args(["explore", "philosophers"]));
    output.exits_with(1).prints(&["eos: error: deadlock", "eos: seed ", " fails\n"]);
}

#[test]
fn the_corrected_twins_pass() {
    for name in ["lost_update_fixed", "philosophers_fixed"] {
        let output = run(installed_eos().args(["explore", name, "--seeds=25"]));
        output.succeeds().prints(&["eos: 25 seeds pass; 0 of them only reached the limit"]);
    }
}

#[test]
fn runs_that_only_reach_the_limit_are_counted() {
    let output = run(installed_eos().args(["explore", "--seeds=3", "--ticks=50"]));
    output.succeeds().prints(&["eos: 3 seeds pass; 3 of them only reached the limit of 50 ticks"]);
}
