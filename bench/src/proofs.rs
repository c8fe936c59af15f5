//! How many runs `explore --all` needs for the programs in `bench/proofs`, and how long they take.

use std::time::{Duration, Instant};

use eos_tests::{STRICT, installed_eos, run_while, top};

use crate::races::sources;

/// Measures the programs that are wanted. Returns the lines of a table, and those that are not proved.
pub fn measure(is_wanted: impl Fn(&str) -> bool) -> (Vec<Vec<String>>, Vec<String>) {
    let headings = ["Program", "Runs", "Seconds"];
    let (mut lines, mut missed) = (vec![headings.map(String::from).to_vec()], Vec::new());
    for file in sources(&top().join("bench/proofs")) {
        let name = format!("proofs/{}", file.file_stem().unwrap_or_default().display());
        if !is_wanted(&name) {
            continue;
        }
        let (mut eos, json) = (installed_eos(), top().join("target/proof.json"));
        eos.args(["explore", "--all", &format!("--cflags=-O0 -g {STRICT}"), "--json"])
            .args([&json, &file]);
        let began = Instant::now();
        let output = run_while(&mut eos, Duration::from_secs(900), |_, _| true);
        let seconds = format!("{:.1}", began.elapsed().as_secs_f64());
        let verdict = std::fs::read(json).ok().filter(|_| output.status == Some(0));
        let verdict =
            verdict.and_then(|bytes| serde_json::from_slice::<serde_json::Value>(&bytes).ok());
        missed.extend(verdict.is_none().then(|| name.clone()));
        lines.push(vec![
            name,
            verdict.map_or("NOT PROVED".into(), |it| it["runs"].to_string()),
            seconds,
        ]);
    }
    (lines, missed)
}
