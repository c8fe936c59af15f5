//! The last lines that runs print. Many a faulty program has no `assert`, and only prints the wrong number.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::machine::{Ending, LastLine, Settings};

/// This bounds what is kept.
const MOST_LINES: usize = 1000;

/// For each line, how many runs have ended with it, and the first of them.
#[derive(Default)]
pub struct LastLines(BTreeMap<LastLine, (u32, Settings)>);

impl LastLines {
    /// Takes in a run that has passed.
    pub fn add(&mut self, settings: &Settings, ending: &Ending) {
        let has_room = self.0.len() < MOST_LINES || self.0.contains_key(&ending.last_line);
        if !ending.reached_limit && has_room {
            self.0.entry(ending.last_line.clone()).or_insert_with(|| (0, settings.clone())).0 += 1;
        }
    }

    /// The lines, from the commonest, if there are several.
    pub fn if_several(&self) -> Vec<(String, u32, &Settings)> {
        let words = |LastLine { text, rest }: &LastLine| {
            format!("{}{}", String::from_utf8_lossy(text), if *rest == 0 { "" } else { "..." })
        };
        let all = self.0.iter().map(|(line, (runs, settings))| (words(line), *runs, settings));
        let mut all = Vec::from_iter(all.filter(|_| self.0.len() > 1));
        all.sort_by_key(|&(_, runs, _)| Reverse(runs));
        all
    }
}
