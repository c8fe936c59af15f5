//! What a search comes to. The manual has the format in which this is written.

use std::collections::BTreeMap;
use std::env;
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;

use crate::build::Diagnosed;
use crate::explain::SourceLine;
use crate::machine::{Report, Step};
use crate::tool::Missing;

/// All of it.
#[derive(Serialize)]
pub struct Verdict {
    pub verdict: Word,
    pub runs: u32,
    /// The last line that the user sees.
    pub summary: String,
    /// What a proof has taken for granted.
    pub assumptions: Vec<String>,
    pub findings: Vec<Finding>,
    #[serde(skip)]
    pub status: u8,
}

/// The verdict in a word.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Word {
    Fails,
    Passes,
    Proved,
    Inconclusive,
}

/// How much a finding counts.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Error,
    Warning,
    Note,
}

/// One thing that the user is told.
#[derive(Clone, Serialize)]
pub struct Finding {
    pub kind: String,
    pub level: Level,
    pub message: String,
    pub places: Vec<Place>,
    pub replay: Option<String>,
    /// All its lines.
    pub report: String,
    /// For the page, if one is wanted.
    #[serde(skip)]
    pub picture: Option<Arc<Picture>>,
}

/// What is drawn of a finding.
#[derive(Serialize)]
pub struct Picture {
    pub steps: Vec<Step>,
    /// The lines of each file that those are in.
    pub sources: BTreeMap<String, Vec<String>>,
    /// The bytes, since the steps count those.
    pub output: Vec<u8>,
}

/// A line of the program.
#[derive(Clone, PartialEq, Serialize)]
pub struct Place {
    pub file: String,
    pub line: u32,
}

impl Place {
    fn new(path: &Path, line: u32) -> Self {
        let inside = env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
        Self { file: inside.unwrap_or(path).to_string_lossy().into(), line }
    }

    /// That of a compiler's line such as `work.c:7:12: error: ...`.
    fn of_error(line: &str) -> Option<Self> {
        let (place, _) = line.split_once(": error: ").or(line.split_once(": fatal error: "))?;
        let (file, line) = place.rsplit_once(':')?.0.rsplit_once(':')?;
        Some(Self::new(file.as_ref(), line.parse().ok()?))
    }
}

fn distinct(places: impl Iterator<Item = Place>) -> Vec<Place> {
    places.fold(Vec::new(), |mut all, place| {
        all.extend((!all.contains(&place)).then_some(place));
        all
    })
}

impl Finding {
    /// That of a report, which this command shows again.
    pub fn of(Report { text, places, .. }: &Report, replay: String) -> Self {
        let report = String::from_utf8_lossy(text).trim_start().to_owned();
        let message =
            report.lines().next().and_then(|it| it.splitn(3, ": ").nth(2)).unwrap_or_default();
        let level = match report.split(": ").nth(1) {
            Some("warning") => Level::Warning,
            Some("note") => Level::Note,
            _ => Level::Error,
        };
        let kind = if message.starts_with("data race") { "data race" } else { message };
        Self {
            kind: kind.split([':', ',']).next().unwrap_or_default().into(),
            level,
            message: message.into(),
            places: distinct(
                places.iter().map(|SourceLine { path, line }| Place::new(path, *line)),
            ),
            replay: Some(replay),
            report,
            picture: None,
        }
    }
}

impl Verdict {
    /// That of a search which could not be made.
    pub fn unknown(error: &anyhow::Error) -> Self {
        let (summary, assumptions, findings) = (format!("{error:#}"), Vec::new(), Vec::new());
        Self { verdict: Word::Inconclusive, runs: 0, summary, assumptions, findings, status: 2 }
    }

    /// That of a program which has not been built.
    pub fn unbuilt(error: &anyhow::Error) -> Self {
        let diagnosed = error.downcast_ref::<Diagnosed>();
        if diagnosed.map_or(error, |it| &it.cause).is::<Missing>() {
            return Self::unknown(error);
        }
        let report = console::strip_ansi_codes(diagnosed.map_or("", |it| &it.said)).into_owned();
        let finding = Finding {
            kind: "build".into(),
            level: Level::Error,
            message: format!("{error:#}"),
            places: distinct(report.lines().filter_map(Place::of_error)),
            replay: None,
            report,
            picture: None,
        };
        Self { verdict: Word::Fails, findings: vec![finding], ..Self::unknown(error) }
    }

    /// As one object of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("it has only strings and numbers") + "\n"
    }
}
