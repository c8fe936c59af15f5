//! The self-check for students' kernels, on eOS and on the stand-in for theirs in `tests/course`.

use eos_tests::{Output, STRICT, installed_eos, run};

const ALL_HOLD: &str = "24 of 24 rules hold\n";

/// Each fault, the first rule that it breaks, and what the check then says.
#[rustfmt::skip]
const FAULTS: [(&str, &str, &str); 19] = [
    ("MINUS_ONE_WAITS", "-1 returns at once", "it still waits"),
    ("TIMEOUT_NEVER_EXPIRES", "gives up after n ticks", "it still waits after its timeout"),
    ("TIMEOUT_SPINS", "gives up after n ticks", "it still waits after its timeout"),
    ("TIMEOUT_TAKEN_FOR_A_TICK", "gives up after n ticks", "ticks waited: expected 3, saw 1"),
    ("TIMED_WAITER_ONLY_SLEEPS", "wakes a task that waits with a timeout", "it still waits"),
    ("ALARM_NOT_CANCELLED", "does not end a later one", "its call has returned"),
    ("ALARM_NOT_CANCELLED_BUT_WAITS_AGAIN", "does not end a later one", "the second was woken"),
    ("STAYS_IN_THE_WAIT_QUEUE", "leaves the wait queue", "wake the task that still waits"),
    ("DEADLINE_STARTS_AGAIN", "keeps its deadline", "ticks waited: expected 4, saw 6"),
    ("INTERRUPTS_ENABLED", "release leave interrupts", "after acquire: expected off"),
    ("INTERRUPTS_LEFT_OFF", "release leave interrupts", "giving up: expected on"),
    ("RING_OVERRUN", "go round within the ring", "outside the ring: expected 0, saw 5"),
    ("RING_WRAPS_EARLY", "holds queue_size messages", "received: expected 1, saw 3"),
    ("COPIES_A_STRING", "copy exactly msg_size bytes", "a later byte of the message"),
    ("COPIES_AFTER_GIVING_UP", "a receive that gives up", "putsem's count"),
    ("RESULT_WRONG", "returns 1 with a unit", "expected 1, saw 0"),
    ("WAIT_ENDS_AT_THE_PERIOD", "outlasts the task's period", "its call has returned"),
    ("NO_SECOND_LOOK", "waits on if the unit is gone", "its call has returned"),
    ("PRIORITY_IGNORED", "type 1 wakes by priority", "woken: expected 2, saw 1"),
];

/// The check has fewer than 100 ticks.
fn check(more_files: &[&str], cflags: &str) -> Output {
    let mut eos = installed_eos();
    eos.args(["run", "--ticks=99", "--no-summary", "user/c/course_check.c"]).args(more_files);
    run(eos.arg(format!("--cflags={STRICT} {cflags}")))
}

fn check_theirs(cflags: &str) -> Output {
    check(&["tests/course/theirs.c"], &format!("-O0 -Itests/course {cflags}"))
}

/// The first rule that is not ok, and the line after it.
fn first_failure(output: &Output) -> (&str, &str) {
    let lines = Vec::from_iter(output.stdout.lines());
    let pair = lines.windows(2).find(|pair| pair[0].contains("] rule ") && pair[1] != "]   ok");
    pair.map_or_else(|| panic!("no rule fails\n{output}"), |pair| (pair[0], pair[1]))
}

#[test]
fn eos_keeps_every_rule() {
    check(&[], "-Os").succeeds().prints(&[ALL_HOLD]);
}

#[test]
fn a_right_kernel_passes_whatever_it_chooses() {
    check_theirs("-DFAULT=NONE").succeeds().prints(&[ALL_HOLD]).never_prints("not tried");
    let untried = ["if the unit is gone\n", "ok, but not tried", ALL_HOLD];
    check_theirs("-DFAULT=NONE -DUNUSUAL").succeeds().prints(&untried);
}

#[test]
fn each_fault_fails_its_own_rule_first() {
    for (fault, rule, said) in FAULTS {
        let output = check_theirs(&format!("-DFAULT={fault}"));
        let (named, verdict) = first_failure(&output);
        assert!(named.contains(rule), "expected the rule {rule:?}\n{output}");
        assert!(verdict.contains("FAIL") && verdict.contains(said), "expected {said:?}\n{output}");
        // The judge itself relies on that timeout.
        if fault != "MINUS_ONE_WAITS" {
            output.exits_with(1).prints(&[" of 24 rules hold\n"]);
        }
    }
}

#[test]
fn a_hang_follows_the_name_of_its_rule() {
    check_theirs("-DFAULT=PRIORITY_LOOPS")
        .prints(&["queue type 1 wakes by priority\neos: stopped at the tick limit"])
        .never_prints("FAIL");
}
