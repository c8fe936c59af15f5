//! What the seeds of a search have covered, and the last line, which says so.

use crate::build::Image;
use crate::machine::{Ending, Settings};

/// Sums over the seeds so far.
#[derive(Default)]
pub struct Coverage {
    pub seeds: u32,
    cut_short: u32,
    /// The most that a run has had.
    tasks: u32,
    points: u32,
    side_by_side: bool,
}

impl Coverage {
    /// Takes in a run.
    pub fn add(&mut self, ending: &Ending) {
        self.seeds += 1;
        self.cut_short += u32::from(ending.reached_limit);
        self.tasks = self.tasks.max(ending.ran.tasks);
        self.points = self.points.max(ending.ran.points);
        self.side_by_side |= ending.ran.side_by_side;
    }

    /// Leaves the runs so far out of the counts.
    pub fn start_counting(&mut self) {
        (self.seeds, self.cut_short) = (0, 0);
    }

    /// Whether every run was cut short before the program had two threads, or any task.
    pub fn never_began(&self, image: &Image) -> bool {
        self.cut_short == self.seeds.max(1) && self.tasks <= image.has_main.into()
    }

    /// Whether the program has few enough orders for a proof, as far as its size tells.
    pub fn looks_small(&self) -> bool {
        self.cut_short == 0 && (2..=8).contains(&self.tasks) && self.points <= 100
    }

    /// Why passing proves nothing, and what to change, if that is so.
    pub fn doubt(&self, image: &Image) -> Option<&'static str> {
        if self.never_began(image) {
            return Some(
                "every run was cut short before it had created a thread; make the set-up smaller, \
                 or use --ticks=0 (TICKS=0 with make) to lift the limit",
            );
        }
        let doubt = match self.tasks {
            2 => {
                "the threads never ran side by side; main only waits for its one thread, so add a second"
            }
            _ => "the threads never ran side by side; create them all before joining any",
        };
        (image.has_main && self.tasks > 1 && !self.side_by_side).then_some(doubt)
    }

    /// What follows the verdict in the last line.
    pub fn details(&self, image: &Image, settings: &Settings, warnings: usize) -> String {
        let limit = match (settings.ticks(image), settings.ticks) {
            (0, _) => "their limit of work".to_owned(),
            (ticks, None) => format!("the limit of {ticks} ticks, or of work"),
            (ticks, Some(_)) => format!("the limit of {ticks} ticks"),
        };
        let cut = match self.cut_short {
            0 => "none was cut short".to_owned(),
            1 => format!("1 was cut short at {}", limit.replace("their", "its")),
            count => format!("{count} were cut short at {limit}"),
        };
        let is_all = self.cut_short == self.seeds && image.has_main && self.tasks > 1;
        let advice = if is_all { ", so make its loops shorter to have its end tested" } else { "" };
        let noun = if image.has_main { "thread" } else { "task" };
        let warnings =
            if warnings > 0 { format!("; {}", count(warnings, "warning")) } else { "".into() };
        format!("up to {}; {cut}{advice}{warnings}", count(self.tasks as usize, noun))
    }
}

/// Such as "1 seed" or "2 seeds".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
