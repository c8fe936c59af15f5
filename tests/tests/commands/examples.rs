//! The demo and the examples.

use eos_tests::{eos, run};

#[test]
fn two_runs_give_the_same_bytes() {
    let first = run(eos().arg("run"));
    first.succeeds().prints(&["-- tick 40 --"]);
    assert_eq!(first.stdout, run(eos().arg("run")).stdout);
}
