//! What the kernel tells the runner of how a run has gone.

/// How one run has gone. A boot may hold many, one for each seed.
#[derive(Clone, Default)]
pub struct Ending {
    /// The status that the kernel has ended with.
    pub exit_status: Option<u8>,
    /// Whether it was stopped at the tick limit.
    pub reached_limit: bool,
    /// Whether it has failed in a way that an earlier memory mistake could explain.
    pub is_suspect: bool,
    /// In a seeded run, the classes of [switch](super::Seed::holds) that were made.
    pub holds: u32,
    /// In a seeded run, the tasks that were left.
    pub left: Left,
    /// The races on volatile memory that no earlier run of the boot had shown.
    pub warnings: Vec<Warning>,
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

/// A race on volatile memory.
#[derive(Clone)]
pub struct Warning {
    /// Its two places, in the order of their text.
    pub lines: [String; 2],
    /// What the kernel says of it.
    pub text: Vec<u8>,
}

impl Ending {
    /// Takes in a request that needs no answer.
    pub(super) fn note(&mut self, verb: &str, numbers: &[i64]) {
        match (verb, numbers) {
            // A process has only eight bits for it, and 256 must not become success.
            ("exit", &[status]) => {
                self.exit_status = Some((status as u8).max((status != 0).into()))
            }
            ("limit", _) => self.reached_limit = true,
            ("suspect", _) => self.is_suspect = true,
            ("holds", &[classes]) => self.holds = classes as u32,
            ("left", &[live, waiting, stuck]) => {
                self.left =
                    Left { live: live as u32, waiting: waiting as u32, stuck: stuck as u32 };
            }
            _ => {}
        }
    }
}
