//! What tells one fault from another.

use crate::machine::{Ending, Notice};

/// A fault that a run has shown.
#[derive(Clone)]
pub enum Fault {
    /// A data race, a warning or a note.
    Notice(Notice),
    /// What has ended the run: its kind, such as `deadlock`, and the lines that it concerns.
    Failure { kind: String, places: Vec<String> },
    /// Tasks are left that another seed brings to their end.
    Hang,
    /// The output is not what was expected.
    Output,
}

impl Fault {
    /// Those of a run, in order.
    pub fn all_of(ending: &Ending) -> impl Iterator<Item = Self> {
        let failure = ending.exit_status.filter(|&status| status != 0).map(|status| {
            let silent = || Self::Failure { kind: format!("status {status}"), places: Vec::new() };
            ending.report.as_ref().map_or_else(silent, |report| Self::reported(&report.text))
        });
        let races = ending.notices.iter().cloned().map(Self::Notice);
        races
            .chain(failure)
            .chain(ending.is_hang.then_some(Self::Hang))
            .chain(ending.difference.as_ref().map(|_| Self::Output))
    }

    fn reported(report: &[u8]) -> Self {
        let report = String::from_utf8_lossy(report);
        let mut lines = report.trim_start().lines().take_while(|it| !it.contains("who ran"));
        let cause = lines.next().unwrap_or_default().trim_start_matches("eos: error: ");
        // Names and numbers in it may differ from run to run.
        let words = cause.split(':').next().unwrap_or_default().split(' ').take(2);
        let kind = Vec::from_iter(words).join(" ");
        // Those who wait for a thread's end are in any deadlock of it.
        let places = lines.filter(|line| !line.contains("(its end)") && !line.contains(" | "));
        let is_place =
            |word: &&str| word.rsplit_once(':').is_some_and(|it| it.1.parse::<u32>().is_ok());
        let places = places.filter_map(|line| line.split([' ', ',', ';']).find(is_place));
        let count = if kind == "deadlock" { usize::MAX } else { 1 };
        Self::Failure { places: places.take(count).map(str::to_owned).collect(), kind }
    }

    /// Whether `other` is the same mistake, and adds nothing to this.
    pub fn covers(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Notice(one), Self::Notice(other)) => one.covers(other),
            (
                Self::Failure { kind, places },
                Self::Failure { kind: other_kind, places: others },
            ) => {
                kind == other_kind
                    && (places == others || places.iter().any(|it| others.contains(it)))
            }
            (Self::Hang, Self::Hang) | (Self::Output, Self::Output) => true,
            _ => false,
        }
    }

    /// Whether a run has shown it.
    pub fn is_in(&self, ending: &Ending) -> bool {
        Self::all_of(ending).any(|it| it.covers(self))
    }

    /// Whether it fails the search.
    pub fn is_error(&self) -> bool {
        !matches!(self, Self::Notice(Notice { is_error: false, .. }))
    }
}
