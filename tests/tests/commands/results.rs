//! Wrong results, and the verdict as a script reads it.

use std::fs;

use eos_tests::{Output, run, top};
use serde_json::{Value, json};

use crate::scratch::{Scratch, make, shell};

const GREETING: &str = r#"#include <stdio.h>
    int main(void) { fputs("aside\n", stderr); puts("one"); puts("café"); }"#;

fn expecting(program: &Scratch, command: &[&str], expected: impl AsRef<[u8]>) -> Output {
    program.write("expected", expected);
    run(program.eos().args(command).args(["work.c", "--expect=expected"]))
}

fn verdict(program: &Scratch, flags: &[&str]) -> (Output, Value) {
    let output = run(program.eos().args(["explore", "work.c", "--json=out.json"]).args(flags));
    (output, serde_json::from_slice(&fs::read(program.path().join("out.json")).unwrap()).unwrap())
}

fn copy_of(file: &str) -> Scratch {
    Scratch::with_work(fs::read(top().join(file)).unwrap())
}

#[test]
fn different_last_lines_are_noted_each_with_a_count_and_a_replay() {
    let program = copy_of("tests/verdicts/output_differs.c");
    let (output, json) = verdict(&program, &["--all"]);
    output.succeeds().prints(&[
        "note: runs end with 2 different last lines",
        "in 4 runs: 10\n",
        "in 2 runs: 20\n",
    ]);
    for (finding, line) in json["findings"].as_array().unwrap().iter().zip(["10\n", "20\n"]) {
        assert_eq!(
            run(&mut shell(program.path(), finding["replay"].as_str().unwrap())).stdout,
            line
        );
    }
    verdict(&program, &[]).0.succeeds().prints(&["2 different last lines", "200 seeds pass"]);
}

#[test]
fn expected_output_may_be_saved_in_any_way() {
    let program = Scratch::with_work(GREETING);
    let wide = Vec::from_iter("\u{FEFF}one\r\ncafé\r\n".encode_utf16().flat_map(u16::to_le_bytes));
    for file in
        ["one\ncafé\n".as_bytes(), "\u{FEFF}one\r\ncafé".as_bytes(), b"one\rcaf\xE9\r", &wide]
    {
        expecting(&program, &["run"], file).succeeds();
    }
}

#[test]
fn wrong_output_is_shown_where_it_differs() {
    let program = Scratch::with_work(GREETING);
    let cases = [
        ("one\ncafé \n", "line 2\neos:   expected: \"café \"\neos:   printed:  \"café\"\n"),
        ("one\n", "line 2\neos:   expected: the end of the output\n"),
        (
            "one\ncafé\nmore\n",
            "line 3\neos:   expected: \"more\"\neos:   printed:  the end of the output\n",
        ),
    ];
    for (file, words) in cases {
        let output = expecting(&program, &["run"], file);
        assert!(output.exits_with(1).stderr.contains(words), "{output}");
    }
    run(program.eos().args(["run", "work.c", "--expect=nothing"])).refuses("cannot read");
}

#[test]
fn the_kernels_own_lines_are_no_part_of_the_output() {
    let program = copy_of("user/c/turns.c");
    let printed = run(program.eos().args(["run", "work.c"])).bytes;
    expecting(&program, &["run"], printed).succeeds();
    let program = Scratch::with_work(crate::scratch::HELLO);
    expecting(&program, &["explore", "--seeds=3"], "hello\n").succeeds();
}

#[test]
fn a_search_fails_a_run_with_the_wrong_output() {
    let program = copy_of("tests/verdicts/output_differs.c");
    for command in [&["explore"][..], &["explore", "--all", "--seeds=9"]] {
        let words = [
            "wrong output",
            "expected: \"20\"",
            "printed:  \"10\"",
            "--expect=expected\n",
            "1 fault",
        ];
        expecting(&program, command, "20\n").exits_with(1).prints(&words);
    }
}

#[test]
fn a_proof_of_the_output_covers_the_order_of_printing_and_an_early_exit() {
    let all = ["explore", "--all", "--seeds=9"];
    expecting(&Scratch::with_threads("", 2, "putchar('a' + me)"), &all, "ab")
        .exits_with(1)
        .prints(&["\"ba\""]);
    expecting(&Scratch::with_threads("", 2, "putchar('a')"), &all, "aa")
        .succeeds()
        .prints(&["proved"]);
    let leaving = Scratch::with_threads("", 2, "if (me) exit(0); putchar('a')");
    expecting(&leaving, &all, "a").exits_with(1).prints(&["printed:  the end of the output"]);
}

#[test]
fn each_verdict_is_written_for_a_script() {
    let (output, json) = verdict(&copy_of("user/c/purse.c"), &["--seeds=30"]);
    let finding = &json["findings"][0];
    assert_eq!((&json["verdict"], &json["runs"]), (&json!("fails"), &json!(30)));
    assert_eq!((&finding["kind"], &finding["level"]), (&json!("panic"), &json!("error")));
    assert_eq!(finding["message"], "panic: assertion failed: purse == PAYERS * WAGE");
    assert_eq!(finding["places"], json!([{ "file": "work.c", "line": 26 }]));
    output.exits_with(1).prints(&[finding["replay"].as_str().unwrap()]);

    let program = copy_of("user/c/purse_fixed.c");
    let cases = [
        (&["--seeds=4"][..], "passes", 4),
        (&["--all"], "proved", 6),
        (&["--all", "--seeds=2"], "inconclusive", 2),
    ];
    for (flags, word, runs) in cases {
        let json = verdict(&program, flags).1;
        assert_eq!(
            [&json["verdict"], &json["runs"], &json["findings"]],
            [&json!(word), &json!(runs), &json!([])]
        );
    }
}

#[test]
fn a_race_has_both_its_places() {
    let program =
        Scratch::with_threads("volatile int flag;", 2, "if (me) flag = 1;\nelse me = flag");
    let finding = verdict(&program, &["--seeds=2"]).1["findings"][0].take();
    assert_eq!((&finding["kind"], &finding["level"]), (&json!("data race"), &json!("warning")));
    assert_eq!(finding["places"].as_array().unwrap().len(), 2);
}

#[test]
fn a_program_that_does_not_build_fails_but_a_missing_tool_is_not_held_against_it() {
    let program = Scratch::with_work("int main(void) {\n    return \"\\\"\" + ;\n}\n");
    let (output, json) = verdict(&program, &[]);
    output.exits_with(2);
    assert_eq!(
        (&json["verdict"], &json["findings"][0]["kind"]),
        (&json!("fails"), &json!("build"))
    );
    assert_eq!(json["findings"][0]["places"], json!([{ "file": "work.c", "line": 2 }]));

    run(program.eos().args(["explore", "work.c", "--json=out.json"]).env("CC", "no-such-cc"))
        .exits_with(2);
    assert!(
        fs::read_to_string(program.path().join("out.json")).unwrap().contains("\"inconclusive\"")
    );
    run(program.eos().args(["explore", "work.c", "--json=work.c"])).exits_with(2);
    assert!(fs::read_to_string(program.path().join("work.c")).unwrap().starts_with("int main"));
}

#[test]
fn make_passes_the_three_flags_on() {
    let scratch = Scratch::new();
    let [expect, json] = [("EXPECT", "a b"), ("JSON", "$c")]
        .map(|(name, file)| format!("{name}={}", scratch.write(file, "x").display()));
    run(&mut make(&["explore", "APP=purse_fixed", "ALL=1", &expect, &json])).exits_with(2);
    assert!(fs::read_to_string(scratch.path().join("$c")).unwrap().contains("\"wrong output\""));
}
