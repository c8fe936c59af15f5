//! The page that `explore --out` writes, as headless Chromium shows it.

use std::fs;
use std::process::Command;

use eos_tests::{run, top};

use crate::scratch::Scratch;

/// What the page for a program shows after each of these actions: `#id` is a click, and any other a key.
fn views(source: impl AsRef<[u8]>, actions: &[&str]) -> Vec<String> {
    let program = Scratch::with_work(source);
    run(program.eos().args(["explore", "work.c", "--seeds=12", "--out=story"])).exits_with(1);
    let page = fs::read_to_string(program.path().join("story.html")).unwrap();
    let driver = format!(
        r#"<script>
        const views = {actions:?}.map(key => {{
            if (key[0] === '#') document.querySelector(key).click();
            else document.dispatchEvent(new KeyboardEvent('keydown', {{key}}));
            const marked = [...document.querySelectorAll('.here')].map(line => line.dataset.number);
            document.querySelectorAll('.line:not(.here)').forEach(line => line.remove());
            return `${{document.body.innerText}} lines ${{marked}} images ${{document.images.length}}`;
        }});
        document.documentElement.textContent = encodeURIComponent(JSON.stringify(views));
        </script>"#
    );
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    chromium.args(["--disable-background-networking", "--disable-component-update", "--dump-dom"]);
    // SAFETY: a plain system call.
    chromium.args((unsafe { libc::geteuid() } == 0).then_some("--no-sandbox"));
    chromium.arg(format!("--user-data-dir={}", program.path().join("profile").display()));
    let output = run(chromium.arg(program.write("driven.html", page + &driver)));
    let text =
        output.succeeds().stdout.split(['<', '>']).find(|it| it.starts_with("%5B")).expect("views");
    let mut pieces = text.split('%');
    let byte = |piece: &str| {
        [&[u8::from_str_radix(&piece[..2], 16).unwrap()], &piece.as_bytes()[2..]].concat()
    };
    pieces.next();
    serde_json::from_slice(&pieces.flat_map(byte).collect::<Vec<_>>()).unwrap()
}

fn assert_has(view: &str, texts: &[&str]) {
    texts.iter().for_each(|text| assert!(view.contains(text), "no {text:?} in:\n{view}"));
}

#[test]
fn it_steps_through_a_lost_signal_by_keys_and_by_mouse() {
    let source = fs::read(top().join("tests/mistakes/early_signal.c")).unwrap();
    let views = views(source, &["Home", "#next", "ArrowRight", "ArrowLeft", "#back", "End"]);
    assert_has(&views[0], &["step 1 of", "has not run yet"]);
    assert_has(&views[2], &["step 3 of"]);
    assert_eq!((&views[0], &views[1]), (&views[4], &views[3]));
    assert_has(
        &views[5],
        &["waits for go", "waits for thread 2", "lines 21,9 ", "help: a condition"],
    );
    assert!(!views[5].contains("holds lock"));
}

#[test]
fn it_shows_who_holds_and_awaits_what() {
    let views = views(fs::read(top().join("user/c/philosophers.c")).unwrap(), &["End"]);
    for fork in 0..3 {
        assert_has(
            &views[0],
            &[&format!("holds forks[{fork}]"), &format!("waits for forks[{fork}]")],
        );
    }
}

#[test]
fn it_shows_values_and_output_and_the_programs_text_stays_text() {
    let source = r#"#include <pthread.h>
        #include <stdio.h>
        int count = 41;
        void *add(void *it) { count++; return it; } // </script><img src=x><!--
        int main(void) {
            pthread_t t; pthread_create(&t, 0, add, 0);
            puts("</script><img src=y> é"); add(0); pthread_join(t, 0);
        }"#;
    let views = views(source, &["Home", "End"]);
    assert!(!views[0].contains("Output so far\n</script>"));
    assert_has(
        &views[1],
        &[
            "data race on count",
            "count = 42",
            "Output so far\n</script><img src=y> é",
            "src=x><!--",
            "images 0",
        ],
    );
}
