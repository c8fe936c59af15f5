//! What the kernel tells the runner of how a run has gone.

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
    pub report: Option<Vec<u8>>,
    /// In a checked run, its data races: one for each mistake.
    pub races: Vec<Race>,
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
    /// A hash of what the last of its tasks has printed, or 0.
    pub result: u32,
}

/// A data race.
#[derive(Clone)]
pub struct Race {
    /// Whether it fails the run, and is no mere warning.
    pub is_error: bool,
    /// The static variable or field that it is on, without any indices.
    pub variable: Option<String>,
    /// Its two places, in the order of their text.
    pub lines: [String; 2],
    /// What the kernel says of it.
    pub text: Vec<u8>,
}

impl Race {
    /// Whether `other` is the same mistake, and adds nothing to this.
    pub fn covers(&self, other: &Self) -> bool {
        let is_same = match (&self.variable, &other.variable) {
            (None, None) => self.lines.iter().any(|line| other.lines.contains(line)),
            (one, another) => one == another || self.lines == other.lines,
        };
        is_same && self.is_error >= other.is_error
    }
}

impl Ending {
    /// Whether the checker has found a fault that did not end the run.
    pub fn is_faulty(&self) -> bool {
        self.is_hang || self.races.iter().any(|race| race.is_error)
    }

    /// Takes in a request that needs no answer.
    pub(super) fn note(&mut self, verb: &str, numbers: &[i64]) {
        match (verb, &Vec::from_iter(numbers.iter().map(|&it| it as u32))[..]) {
            // A process has only eight bits for it, and 256 must not become success.
            ("exit" | "next", &[status]) => {
                self.exit_status = Some((status as u8).max((status != 0).into()))
            }
            ("limit", _) => self.reached_limit = true,
            ("suspect", _) => self.is_suspect = true,
            ("failure", _) => _ = self.report.get_or_insert_default(),
            ("classes", &[classes]) => self.classes = classes,
            ("aim", &[site]) => self.aims.push(site),
            ("left", &[live, waiting, stuck]) => self.left = Left { live, waiting, stuck },
            ("ran", &[work, set_up, ticks, tasks, side_by_side, result]) => {
                self.ran =
                    Ran { work, set_up, ticks, tasks, side_by_side: side_by_side != 0, result }
            }
            _ => {}
        }
    }
}
