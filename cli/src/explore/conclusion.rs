//! The end of a search: its warnings, its note, and its last line.

use std::io::{self, Write};

use anyhow::Result;

use super::coverage::count;
use super::proof::{self, Proof};
use super::search::Search;
use super::verdict::{Finding, Level, Verdict, Word};
use crate::machine::Settings;

/// Of more last lines than this, only so many are shown.
const FEW: usize = 5;

/// Tells all that, for a search that was to have `wanted` runs, and may have tried for a `proof`.
pub fn tell(search: Search, proof: Option<Proof>, wanted: u32) -> Result<Verdict> {
    let Search { image, settings, coverage, faults, .. } = &search;
    let out = &mut io::stdout();
    let is_told = |fault| faults.iter().any(|(it, _)| it.is_error() && it.covers(fault));
    let kept = faults.iter().filter(|(fault, _)| fault.is_error() || !is_told(fault));
    let mut findings = Vec::from_iter(kept.map(|(_, finding)| finding.clone()));
    let errors = findings.iter().filter(|it| it.level == Level::Error).count();
    let warnings = findings.iter().filter(|it| it.level == Level::Warning).count();
    let details = coverage.details(image, settings, warnings);
    for warning in findings.iter().filter(|it| it.level != Level::Error) {
        out.write_all(warning.report.as_bytes())?;
    }
    if errors == 0 {
        findings.extend(tell_last_lines(&search, out)?);
    }

    let runs = proof.as_ref().map_or(coverage.seeds, |it| it.runs);
    let tried = count(runs as usize, if proof.is_some() { "run" } else { "seed" });
    let spent = if runs < wanted && proof.is_none() {
        ", which used up the budget (--seeds asks for more)"
    } else {
        ""
    };
    let doubt = coverage.doubt(image).filter(|_| runs > 0);
    let mut assumptions = Vec::new();
    let (verdict, summary) = match (proof.map(|it| it.outcome), doubt) {
        _ if errors > 0 => {
            (Word::Fails, format!("{} in {tried}{spent}; {details}", count(errors, "fault")))
        }
        (Some(Err(reason)), _) if runs == 0 => {
            (Word::Inconclusive, format!("inconclusive: {reason}"))
        }
        (Some(Err(reason)), _) => {
            (Word::Inconclusive, format!("inconclusive: {reason}; no fault in {tried}"))
        }
        (None, Some(doubt)) => {
            (Word::Inconclusive, format!("inconclusive: {doubt}; {tried} tried; {details}"))
        }
        (Some(Ok((orders, assumed))), doubt) => {
            let doubt = doubt.map_or("".into(), |doubt| format!("; but {doubt}"));
            assumptions = assumed;
            let orders =
                if orders == 1 { "its 1 order".into() } else { format!("any of {orders} orders") };
            let assuming = if assumptions.is_empty() { "" } else { ", assuming " };
            let warnings =
                if warnings > 0 { format!("; {}", count(warnings, "warning")) } else { "".into() };
            (
                Word::Proved,
                format!(
                    "proved: no fault in {orders}, for this input{assuming}{}{warnings}{doubt}",
                    assumptions.join(", and ")
                ),
            )
        }
        (None, None) => {
            let is_small = coverage.looks_small() && proof::obstacle(&search).is_none();
            let offer = if is_small {
                "; it looks small enough to prove, with --all (ALL=1 with make)"
            } else {
                ""
            };
            (
                Word::Passes,
                format!(
                    "{tried} {}{spent}; {details}{offer}",
                    if runs == 1 { "passes" } else { "pass" }
                ),
            )
        }
    };
    writeln!(out, "eos: {summary}")?;
    let status = if let Word::Inconclusive = verdict { 2 } else { search.status };
    Ok(Verdict { verdict, runs, summary, assumptions, findings, status })
}

/// That of a search which a signal has ended. Nothing more is told.
pub fn of_interrupted(search: &Search) -> Verdict {
    Verdict {
        verdict: if search.has_failed() { Word::Fails } else { Word::Inconclusive },
        runs: search.coverage.seeds,
        findings: search.faults.iter().map(|(_, finding)| finding.clone()).collect(),
        ..Verdict::unknown(&anyhow::anyhow!("it was interrupted"))
    }
}

/// Returns a finding for each line, if there are several.
fn tell_last_lines(search: &Search, out: &mut impl Write) -> Result<Vec<Finding>> {
    let lines = search.last_lines.if_several();
    let note = |(line, runs, settings): &(String, u32, &Settings)| {
        let (runs, replay) = (count(*runs as usize, "run"), search.command(settings));
        let message = if line.is_empty() {
            format!("in {runs}, nothing")
        } else {
            format!("in {runs}: {line}")
        };
        let report = format!("eos:   {message}\neos:     replay it with: {replay}\n");
        Finding {
            kind: "last line".into(),
            level: Level::Note,
            message,
            places: Vec::new(),
            replay: Some(replay),
            picture: None,
            report,
        }
    };
    let notes = Vec::from_iter(lines.iter().map(note));
    if !notes.is_empty() {
        let count = notes.len();
        writeln!(
            out,
            "eos: note: runs end with {count} different last lines; if only one is right, use assert or --expect"
        )?;
    }
    notes.iter().take(FEW).try_for_each(|note| out.write_all(note.report.as_bytes()))?;
    if notes.len() > FEW {
        writeln!(out, "eos:   and {} more", notes.len() - FEW)?;
    }
    Ok(notes)
}
