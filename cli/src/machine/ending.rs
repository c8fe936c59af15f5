//! What the kernel tells the runner of how a run has gone.

use serde::Serialize;

use crate::explain::SourceLine;

/// How one run has gone. A boot may hold many, one for each seed.
#[derive(Clone, Default)]
pub struct Ending {
    /// The status that the kernel has ended with.
    pub exit_status: Option<u8>,
    /// Whether it was stopped at its limit of ticks or of work.
    pub reached_limit: bool,
    /// Whether it has failed in a way that an earlier memory mistake could explain.
    pub is_suspect: bool,
    /// In a checked run, the report of its failure.
    pub report: Option<Report>,
    /// In a checked run, its data races, warnings and notes: one for each mistake.
    pub notices: Vec<Notice>,
    /// In a seeded run, the [classes](super::Seed::classes) of choice that were made.
    pub classes: u32,
    /// In a seeded run, the sites that may race, apart from those that the seed [aims](super::Seed::aims) at.
    pub aims: Vec<u32>,
    /// In a seeded run, the tasks that were left.
    pub left: Left,
    /// In a seeded run, what it has covered.
    pub ran: Ran,
    /// Whether its seed says that such an end is a hang.
    pub is_hang: bool,
    /// How its output differs from the expected.
    pub difference: Option<String>,
    /// In a seeded run, the last line of its output.
    pub last_line: LastLine,
    /// In a search of all orders, its [turns](super::Order::turns), and what is news of the search: words, and a number.
    pub turns: Vec<u32>,
    pub facts: Vec<(String, u32)>,
    /// The places and the steps of an end that has no report.
    pub rest: Report,
    /// What the program has printed, if its steps are wanted.
    pub output: Vec<u8>,
    /// Whether a report has had only an address for something.
    pub lacks_names: bool,
}

/// What the kernel says of a fault.
#[derive(Clone, Default)]
pub struct Report {
    /// Its lines.
    pub text: Vec<u8>,
    /// The lines of source that it quotes.
    pub places: Vec<SourceLine>,
    /// What has led up to it, if that is wanted.
    pub steps: Vec<Step>,
}

/// Something that a task does, in words.
#[derive(Clone, Serialize)]
pub struct Step {
    /// Such as "work (thread 2)", "reads", "count" and 3.
    pub who: String,
    pub deed: String,
    pub object: String,
    pub value: Option<i32>,
    /// How many bytes the program has printed by then.
    pub printed: usize,
    /// Where it is done.
    pub place: Option<SourceLine>,
}

/// A last line of output that is not empty.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct LastLine {
    /// Its beginning.
    pub text: Vec<u8>,
    /// A hash of the rest, or 0.
    pub rest: u32,
}

/// Counts of the tasks that a run leaves. One that exits leaves none.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Left {
    /// All of them.
    pub live: u32,
    /// Those that are suspended, or wait with no time limit.
    pub waiting: u32,
    /// Those of them that have done so for half of the run.
    pub stuck: u32,
}

/// What a seeded run has covered.
#[derive(Clone, Copy, Default)]
pub struct Ran {
    /// What it has cost, in the checker's units.
    pub work: u32,
    /// How much of that came before its second task.
    pub set_up: u32,
    /// How long it has lasted.
    pub ticks: u32,
    /// How many tasks it has started, `main` included.
    pub tasks: u32,
    /// Whether any two of them had work to do at the same time.
    pub side_by_side: bool,
    /// How many points it has passed while several tasks lived.
    pub points: u32,
}

/// A data race, a warning or a note: something after which the run goes on.
#[derive(Clone)]
pub struct Notice {
    /// Whether it is a data race.
    pub is_race: bool,
    /// Whether it fails the run, and is no mere warning.
    pub is_error: bool,
    /// The static variable or field that it is on, without any indices.
    pub variable: Option<String>,
    /// Its two places, in the order of their text.
    pub lines: [String; 2],
    /// What the kernel says of it.
    pub report: Report,
}

impl Notice {
    /// Whether `other` is the same mistake, and adds nothing to this.
    pub fn covers(&self, other: &Self) -> bool {
        let is_same = match (&self.variable, &other.variable) {
            (None, None) => self.lines.iter().any(|line| other.lines.contains(line)),
            (one, another) => one == another || self.lines == other.lines,
        };
        is_same && self.is_race == other.is_race && self.is_error >= other.is_error
    }
}

impl Ending {
    /// Whether the checker has found a fault that did not end the run.
    pub fn is_faulty(&self) -> bool {
        self.is_hang || self.difference.is_some() || self.notices.iter().any(|race| race.is_error)
    }

    /// Takes in a request that needs no answer.
    pub(super) fn note(&mut self, verb: &str, numbers: &[i64]) {
        match (verb, &Vec::from_iter(numbers.iter().map(|&it| it as u32))[..]) {
            // A process has only eight bits for it, and 256 must not become success.
            ("exit" | "next", &[status]) => {
                self.exit_status = Some((status as u8).max((status != 0).into()))
            }
            ("limit", _) => self.reached_limit = true,
            ("unnamed", _) => self.lacks_names = true,
            ("suspect", _) => self.is_suspect = true,
            ("failure", _) => _ = self.report.get_or_insert_default(),
            ("classes", &[classes]) => self.classes = classes,
            ("aim", &[site]) => self.aims.push(site),
            ("left", &[live, waiting, stuck]) => self.left = Left { live, waiting, stuck },
            ("ran", &[work, set_up, ticks, tasks, side_by_side, points]) => {
                self.ran =
                    Ran { work, set_up, ticks, tasks, side_by_side: side_by_side != 0, points }
            }
            ("last-line", [rest, words @ ..]) => {
                let bytes = words.iter().flat_map(|word| word.to_le_bytes());
                self.last_line =
                    LastLine { text: bytes.filter(|&it| it != 0).collect(), rest: *rest }
            }
            ("turns", turns) => self.turns = turns.to_vec(),
            _ => {}
        }
    }
}
